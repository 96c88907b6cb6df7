using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>
/// Counted flows (<c>observation</c>, link, <c>flow</c>) and their trips (<c>observation</c>, <c>o_zone_id</c>,
/// <c>d_zone_id</c>, <c>volume</c>).
/// </summary>
public static class ObservationTable
{
    /// <summary>The observations in the order of their names.</summary>
    /// <exception cref="InputException">
    /// A table is empty or malformed, an open link has no count, or an observation is in one table only.
    /// </exception>
    public static IReadOnlyList<Observation> Read(string flowsPath, string tripsPath, Network network, InputLog log)
    {
        var flows = Table.Read(flowsPath, log, ["observation", .. TableRow.LinkColumns, "flow"]);
        ILookup<string, TableRow> counts = flows.Rows.ToLookup(row => row.Id("observation"), Accents.Comparer);
        if (counts.Count == 0)
            throw flows.Error("the table lists no observation");

        var tripTable = Table.Read(tripsPath, log, ["observation", .. TripList.Columns]);
        ILookup<string, TableRow> trips = tripTable.Rows.ToLookup(row => row.Id("observation"), Accents.Comparer);
        if (trips.FirstOrDefault(rows => !counts.Contains(rows.Key)) is { } uncounted)
            throw uncounted.First().Error($"observation {Wording.Quote(uncounted.Key)} has no flows in {flowsPath}");

        var zones = new Zones(network);
        var observations = new List<Observation>();
        foreach (IGrouping<string, TableRow> rows in counts.OrderBy(rows => rows.Key, NaturalOrder.Instance))
        {
            if (!trips.Contains(rows.Key))
                throw rows.First().Error($"observation {Wording.Quote(rows.Key)} has no trips in {tripsPath}");
            var pairs = new TripList(tripsPath, zones, log);
            foreach (TableRow row in trips[rows.Key])
                pairs.Add(row);
            observations.Add(new Observation(rows.Key, pairs.ToDemand(), [.. Flows(rows, network)]));
        }

        return [.. observations];
    }

    private static double[] Flows(IGrouping<string, TableRow> rows, Network network)
    {
        double[] flows = new double[network.Links.Length];
        int[] lines = new int[flows.Length];
        foreach (TableRow row in rows)
        {
            int link = row.Link(network);
            if (lines[link] > 0)
            {
                throw row.Error(
                    $"link {network.Links[link].Id} is already counted in observation {Wording.Quote(rows.Key)}, "
                        + $"on line {lines[link]}"
                );
            }

            flows[link] = row.NonNegative("flow");
            lines[link] = row.Line;
        }

        string[] missing =
        [
            .. network.Links.Where((link, index) => lines[index] == 0 && !link.IsClosed).Select(link => link.Id),
        ];
        if (missing.Length == 0)
            return flows;

        string noun = missing.Length > 1 ? "links" : "link";
        string cause = $"observation {Wording.Quote(rows.Key)} has no flow for {noun} {Wording.Some(missing)}";
        throw rows.First().Error($"{cause}; give 0 where none was counted");
    }
}
