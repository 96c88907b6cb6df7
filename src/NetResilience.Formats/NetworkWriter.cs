using NetResilience.Formats.Gmns;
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

/// <summary>Writes a network and its demand so that they read back with the same equilibrium.</summary>
public static class NetworkWriter
{
    public static WrittenNetwork Gmns(Network network, Demand? demand) =>
        WithNotes(new GmnsWriter(network, demand, Zones(network, demand)).Files(), demand);

    /// <param name="name">Begins the files' names.</param>
    public static WrittenNetwork Tntp(Network network, Demand? demand, string name) =>
        WithNotes(new TntpWriter(network, demand, Zones(network, demand)).Files(name), demand);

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
