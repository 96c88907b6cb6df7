using NetResilience.Formats.Geo;
using NetResilience.Formats.Gmns;
using NetResilience.Formats.Omx;
using NetResilience.Formats.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>The files of a network in one format, each with the way to write it.</summary>
/// <param name="Notes">What the format could not hold as it was.</param>
public sealed record WrittenNetwork(
    IReadOnlyList<(string Name, Action<TextWriter> Write)> Files,
    IReadOnlyList<string> Notes
);

/// <summary>As <see cref="WrittenNetwork"/>, for a format that is one binary file.</summary>
public sealed record WrittenFile(string Name, Action<Stream> Write, IReadOnlyList<string> Notes);

/// <summary>Writes a network and its demand so that they read back with the same equilibrium.</summary>
public static class NetworkWriter
{
    public static WrittenNetwork Gmns(Network network, Demand? demand) =>
        WithNotes(new GmnsWriter(network, demand, Zones(network, demand)).Files(), demand);

    /// <param name="name">Begins the files' names.</param>
    public static WrittenNetwork Tntp(Network network, Demand? demand, string name) =>
        WithNotes(new TntpWriter(network, demand, Zones(network, demand)).Files(name), demand);

    /// <summary>The tables of GMNS as the layers of <c>network.gpkg</c>.</summary>
    public static WrittenFile GeoPackage(Network network, Demand? demand)
    {
        var gmns = new GmnsWriter(network, demand, Zones(network, demand));
        void Write(Stream stream) => GeoPackageWriter.Write(network, gmns.Tables(drawsEveryLink: true), stream);
        return new WrittenFile("network.gpkg", Write, [.. DemandNotes(demand), .. gmns.Notes]);
    }

    /// <summary>The trips alone, as <c>demand.omx</c>.</summary>
    /// <exception cref="InputException">There are no trips, or more zones than a matrix may have.</exception>
    public static WrittenFile Omx(Network network, Demand? demand)
    {
        if (demand is not { Pairs.IsEmpty: false })
        {
            throw new InputException(
                FieldText.Marked("an OMX file holds only trips, and there are none; name them with `trips`")
            );
        }

        bool[] isZone = Zones(network, demand);
        HashSet<int> withTrips =
        [
            .. demand.Pairs.Select(pair => pair.Origin),
            .. demand.Pairs.Select(pair => pair.Destination),
        ];

        // Nodes that share a zone id only lie in that zone.
        var lookup = new Zones(network);
        bool HeadsRow(int node) => withTrips.Contains(node) || (isZone[node] && lookup.Take(lookup.IdOf(node)) == node);
        int[] zones = [.. Enumerable.Range(0, isZone.Length).Where(HeadsRow)];
        if (zones.Length > InputLimits.MatrixZones)
        {
            throw new InputException(
                $"the network has {zones.Length} zones, above the limit of {InputLimits.MatrixZones} for a matrix"
            );
        }

        return new WrittenFile(
            "demand.omx",
            stream => OmxWriter.Write(network, demand, zones, stream),
            [.. DemandNotes(demand)]
        );
    }

    private static WrittenNetwork WithNotes(WrittenNetwork written, Demand? demand) =>
        written with
        {
            Notes = [.. DemandNotes(demand), .. written.Notes],
        };

    private static bool[] Zones(Network network, Demand? demand)
    {
        bool[] isZone = [.. network.Nodes.Select(node => !node.AllowsThroughTraffic || node.ZoneId is not null)];
        foreach (TripPair pair in demand?.Pairs ?? [])
        {
            isZone[pair.Origin] = true;
            isZone[pair.Destination] = true;
        }

        return isZone;
    }

    private static IEnumerable<string> DemandNotes(Demand? demand)
    {
        if (demand is null)
        {
            yield return "there is no demand, so only the network is written";
        }
        else if (demand.IntrazonalVolume > 0)
        {
            string trips = Wording.Figure(demand.IntrazonalVolume);
            yield return $"{trips} trips within a zone use no link and are not written";
        }
    }
}
