using NetResilience.Formats.Gmns;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>Whether routes may pass through the nodes of zones.</summary>
public enum ThroughZones
{
    Allowed,
    Barred,
}

/// <summary>Settles whether traffic may pass through zones, and warns where the files' rule changes routes.</summary>
/// <param name="isNamedZone">By node, as far as it goes: whether the trips' file has it as a zone.</param>
internal sealed class ThroughTraffic(Network network, Demand? demand, bool[] isNamedZone, string path, InputLog log)
{
    // Each costs two searches for shortest routes.
    private const int NodesSearched = 200_000;

    private static readonly FieldName Option = new("through-zones");

    /// <summary>Applies the user's choice.</summary>
    public Network Apply(ThroughZones choice)
    {
        bool[] isZone = ZoneNodes();
        Network changed = choice == ThroughZones.Allowed ? Opened() : Barring(isZone);
        bool changesNothing = changed
            .Nodes.Zip(network.Nodes)
            .All(node => node.First.AllowsThroughTraffic == node.Second.AllowsThroughTraffic);

        // The choice may only confirm a reading that would be warned of.
        if (changesNothing && (choice == ThroughZones.Barred || !MayCutThroughZones(isZone)))
        {
            ReadingOptions.WarnOfIdle(
                Option.Name,
                choice == ThroughZones.Allowed ? "no node bars through traffic" : "no zone is open to through traffic",
                path,
                log
            );
        }

        if (choice == ThroughZones.Barred)
            WarnOfStrandedTrips(changed);
        return changed;
    }

    /// <summary>TAPLite's rule: zones are not passed through, unless every node is one.</summary>
    /// <param name="firstThroughNode">From its settings, if they give one.</param>
    public Network ApplyGmnsPlus(double? firstThroughNode)
    {
        bool[] isZone = ZoneNodes();

        // Without a node table, the zones are the nodes that are numbered up to the last one with trips.
        double? lastZone = network.Nodes.Any(node => node.ZoneId is not null)
            ? null
            : network.Nodes.Where((_, node) => isZone[node]).Max(node => PlainNumber.Parse(node.Id));
        if ((firstThroughNode ?? lastZone + 1) is { } first)
            isZone = [.. network.Nodes.Select(node => PlainNumber.Parse(node.Id) < first)];
        if (firstThroughNode is null && Array.TrueForAll(isZone, zone => zone))
        {
            log.Assume($"Every node is a zone, so traffic may pass through zones, as in TAPLite; {Option} sets it.");
            return network;
        }

        Network barred = Barring(isZone);
        log.Assume(
            $"Traffic may not pass through the {Wording.Count(isZone.Count(zone => zone), "zone node")}, as "
                + $"in TAPLite; {Option} sets it."
        );
        WarnOfStrandedTrips(barred);
        return barred;
    }

    /// <summary>Keeps what the node table says, and tells of its effect.</summary>
    public Network Keep()
    {
        int barred = network.Nodes.Count(node => !node.AllowsThroughTraffic);
        if (barred > 0)
        {
            log.Assume($"Traffic may not pass through the {Wording.Count(barred, "centroid")}; {Option} sets it.");
            WarnOfStrandedTrips(network);
        }

        bool[] isZone = ZoneNodes();
        if (network.Nodes.Where((node, index) => isZone[index] && node.AllowsThroughTraffic).Any())
            log.Assume($"Traffic may pass through zones that are not marked as centroids; {Option} sets it.");
        if (MayCutThroughZones(isZone))
            WarnOfTripsThroughZones(Barring(isZone));
        return network;
    }

    // Nodes that share a zone id only lie in that zone.
    private bool[] ZoneNodes()
    {
        HashSet<string> shared =
        [
            .. network
                .Nodes.Where(node => node.ZoneId is not null)
                .CountBy(node => node.ZoneId!)
                .Where(zone => zone.Value > 1)
                .Select(zone => zone.Key),
        ];
        bool[] isZone =
        [
            .. network.Nodes.Select(node =>
                !node.AllowsThroughTraffic || (node.ZoneId is { } id && !shared.Contains(id))
            ),
        ];
        for (int node = 0; node < isNamedZone.Length; node++)
            isZone[node] |= isNamedZone[node];
        foreach (TripPair pair in demand?.Pairs ?? [])
        {
            isZone[pair.Origin] = true;
            isZone[pair.Destination] = true;
        }

        return isZone;
    }

    // Where most nodes are zones, or trips name plain nodes, those are junctions too.
    private bool MayCutThroughZones(bool[] isZone) =>
        demand is not null
        && network
            .Nodes.Where((node, index) => isZone[index] && node is { AllowsThroughTraffic: true, ZoneId: not null })
            .Any()
        && isZone.Count(zone => zone) < 0.9 * isZone.Length;

    // A centroid that a reader has added joins its zone's nodes in no time, so it is never opened.
    private Network Opened() =>
        network.With(
            (node, _) =>
                node with
                {
                    AllowsThroughTraffic = !node.Id.StartsWith(Link.ZoneAccessPrefix, StringComparison.Ordinal),
                }
        );

    private Network Barring(bool[] isZone) =>
        network.With((node, index) => isZone[index] ? node with { AllowsThroughTraffic = false } : node);

    private void WarnOfStrandedTrips(Network barred)
    {
        if (demand is null || new Reachability(barred).Unreachable(demand) is not [_, ..] stranded)
            return;
        double evenIfOpened = new Reachability(Opened()).Unreachable(demand).Sum(pair => pair.Volume);
        double trips = stranded.Sum(pair => pair.Volume) - evenIfOpened;
        if (trips <= 0)
            return;
        string cause = barred.Nodes.All(node => !node.AllowsThroughTraffic) ? "every node is a centroid, and " : "";
        log.Warn(
            path,
            null,
            $"{Wording.Figure(trips)} trips have no route, because {cause}traffic may not pass through "
                + $"zones; {Option} allowed lets it"
        );
    }

    private void WarnOfTripsThroughZones(Network barred)
    {
        int[] origins = [.. demand!.Pairs.Select(pair => pair.Origin).Distinct()];
        int most = Math.Max(4, NodesSearched / network.Nodes.Length);
        int step = 1 + (origins.Length - 1) / most;
        HashSet<int> sampled = [.. origins.Where((_, index) => index % step == 0)];
        var open = new FreeFlowTimes(network);
        var closed = new FreeFlowTimes(barred);
        double all = 0;
        double through = 0;
        foreach (
            IGrouping<int, TripPair> origin in demand
                .Pairs.Where(pair => sampled.Contains(pair.Origin))
                .GroupBy(pair => pair.Origin)
        )
        {
            ReadOnlySpan<double> quickest = open.From(origin.Key);
            ReadOnlySpan<double> around = closed.From(origin.Key);
            foreach (TripPair pair in origin)
            {
                all += pair.Volume;
                if (quickest[pair.Destination] < around[pair.Destination] * (1 - 1e-9))
                    through += pair.Volume;
            }
        }

        if (through == 0)
            return;
        string trips =
            step == 1
                ? $"{Wording.Figure(through)} trips"
                : $"{Wording.Figure(100 * through / all)}% of the trips from a sample of {sampled.Count} zones";
        log.Warn(
            path,
            null,
            $"on empty roads, {trips} pass through a zone on their way, since no node_type marks it as a "
                + $"centroid; {Option} barred or allowed says which is meant"
        );
    }
}
