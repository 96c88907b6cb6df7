using System.Globalization;
using NetResilience.Formats.Storage;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Omx;

/// <summary>Reads one matrix of an Open Matrix file as trips.</summary>
internal sealed class OmxTrips(StoredFile file, Zones zones, ColumnChoices choices, InputLog log)
{
    public static readonly FieldName MatrixOption = new("matrix");

    /// <param name="wanted">Null if the file should have only one matrix.</param>
    public Demand Read(string? wanted)
    {
        (string[] ids, double[] cells) = BinaryFaults.Reading(file.Path, "OMX file", () => Load(wanted));
        bool[] hasTrips = CheckCells(ids, cells, out int count);
        var unknown = new UnknownZones(file.Path, zones);
        int?[] nodes = [.. ids.Select((id, zone) => unknown.Find(id, hasTrips[zone], line: null))];
        unknown.Warn(log);

        // In the order of the nodes, which spares the demand a sort.
        int[] order = [.. Enumerable.Range(0, ids.Length).Where(zone => hasTrips[zone]).OrderBy(zone => nodes[zone])];
        var pairs = new TripPair[count];
        int added = 0;
        foreach (int origin in order)
        {
            ReadOnlySpan<double> row = cells.AsSpan(origin * ids.Length, ids.Length);
            foreach (int destination in order)
            {
                if (row[destination] > 0)
                    pairs[added++] = new TripPair(nodes[origin]!.Value, nodes[destination]!.Value, row[destination]);
            }
        }

        return Demand.Owning(pairs);
    }

    private (string[] Ids, double[] Cells) Load(string? wanted)
    {
        using var omx = new OmxFile(file);
        string matrix = Choose(omx.Matrices, wanted);
        string[] ids = ZoneIds(omx, omx.SizeOf(matrix));
        if (ids.CountBy(id => id).FirstOrDefault(id => id.Value > 1).Key is { } repeated)
            throw file.Error($"its lookup has zone {Wording.Quote(repeated)} twice");
        return (ids, omx.Cells(matrix));
    }

    private string Choose(string[] matrices, string? wanted)
    {
        if (matrices.Length == 0)
            throw file.Error("the file has no matrix under /data, where OMX keeps them");
        if (wanted is null ? matrices.Length == 1 : matrices.Contains(wanted))
            return wanted ?? matrices[0];
        string fault = wanted is null
            ? "the file has several matrices"
            : $"the file has no matrix {Wording.Quote(wanted)}";
        throw new InputException(
            file.Path,
            null,
            $"{fault}; choose one of {Wording.Some(matrices, most: 40)} with {MatrixOption}"
        );
    }

    private string[] ZoneIds(OmxFile omx, int size)
    {
        string name = Path.GetFileName(file.Path);
        (string Name, string[] Labels)[] lookups =
        [
            .. from lookup in omx.Lookups
            let labels = omx.Labels(lookup, size)
            where labels is not null
            select (lookup, labels),
        ];
        if (lookups.Length == 0 && omx.Lookups.Length > 0)
            throw file.Error($"no lookup has a label for each of the {size} zones");
        if (lookups.Length == 0)
        {
            log.Assume($"{name} has no lookup, so its zones are numbered from 1.");
            return [.. Enumerable.Range(1, size).Select(zone => zone.ToString(CultureInfo.InvariantCulture))];
        }

        (string Name, string[] Labels) chosen = ChooseLookup(lookups);
        log.Assume($"The zones of {name} are those of its lookup {Wording.Quote(chosen.Name)}.");
        return Array.ConvertAll(chosen.Labels, TableRow.Whole);
    }

    // Further lookups often give districts or names, which repeat or are no zones of the network.
    private (string Name, string[] Labels) ChooseLookup((string Name, string[] Labels)[] lookups)
    {
        string? wanted = choices.HeaderByField.GetValueOrDefault("zone_id");
        if (Array.Find(lookups, lookup => lookup.Name == wanted) is { Labels: not null } named)
        {
            choices.MarkFound("zone_id");
            return named;
        }

        (string Name, string[] Labels)[] fitting = Array.FindAll(lookups, lookup =>
            2 * lookup.Labels.Count(zones.Has) > lookup.Labels.Length
            && lookup.Labels.Distinct().Count() == lookup.Labels.Length
        );
        if (
            lookups.Length == 1
            || (fitting.Length > 0 && fitting.All(lookup => lookup.Labels.SequenceEqual(fitting[0].Labels)))
        )
        {
            return fitting.FirstOrDefault(lookups[0]);
        }

        string names = Wording.Some([.. lookups.Select(lookup => lookup.Name)]);
        throw new InputException(
            file.Path,
            null,
            $"its lookups ({names}) name the zones differently; choose one with {ColumnChoices.Option} zone_id=NAME"
        );
    }

    // Returns, by zone, whether any trip starts or ends there.
    private bool[] CheckCells(string[] ids, double[] cells, out int pairs)
    {
        bool[] hasTrips = new bool[ids.Length];
        int withoutValue = 0;
        pairs = 0;
        for (int origin = 0; origin < ids.Length; origin++)
        {
            for (int destination = 0; destination < ids.Length; destination++)
            {
                double volume = cells[origin * ids.Length + destination];
                if (volume is < 0 or double.PositiveInfinity)
                {
                    throw new InputException(
                        file.Path,
                        null,
                        $"the trips from zone {ids[origin]} to zone {ids[destination]} are {volume}, not a "
                            + $"number of zero or more"
                    );
                }

                if (double.IsNaN(volume))
                    withoutValue++;
                if (!(volume > 0))
                    continue;
                hasTrips[origin] = true;
                hasTrips[destination] = true;
                pairs++;
            }
        }

        if (pairs == 0)
            throw file.Error("the matrix has no trips");
        if (withoutValue > 0)
        {
            log.Warn(
                file.Path,
                null,
                $"the matrix has no value in {Wording.Count(withoutValue, "cell")}, read as no trips"
            );
        }

        return hasTrips;
    }
}
