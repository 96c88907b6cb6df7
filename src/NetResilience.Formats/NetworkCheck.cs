using NetResilience.Formats.Gmns;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>Something suspicious about a network.</summary>
/// <param name="Kind">A fixed name for scripts, such as <c>unreachable_pairs</c>.</param>
/// <param name="Examples">The ids of the first few that are concerned.</param>
public sealed record Finding(string Kind, int Count, string Message, IReadOnlyList<string> Examples)
{
    /// <summary>The message, for a front end to spell its fields.</summary>
    public FieldText Text { get; internal init; } = FieldText.Plain(Message);

    /// <inheritdoc/>
    public bool Equals(Finding? other) =>
        other is not null
        && (Kind, Count, Message, Examples) == (other.Kind, other.Count, other.Message, other.Examples);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Kind, Count, Message, Examples);
}

/// <summary>Looks for the faults that a network can have and still be solved.</summary>
public static class NetworkCheck
{
    private const int ExamplesKept = 8;

    // Where units are unknown, a link is suspicious if its speed is this many times off the median.
    private const double SpeedSpread = 30;

    public static IReadOnlyList<Finding> Find(Network network, Demand? demand)
    {
        var reachability = new Reachability(network);
        bool[] isOrigin = new bool[network.Nodes.Length];
        bool[] isDestination = new bool[network.Nodes.Length];
        foreach (TripPair pair in demand?.Pairs ?? [])
        {
            isOrigin[pair.Origin] = true;
            isDestination[pair.Destination] = true;
        }

        bool[] isUsed = new bool[network.Nodes.Length];
        foreach (Link link in network.Links)
        {
            isUsed[link.From] = true;
            isUsed[link.To] = true;
        }

        bool hasPositions = network.Nodes.Any(node => node.Position is not null);
        Finding?[] findings =
        [
            UnreachablePairs(network, demand, reachability),
            OfNodes(network, "unused_nodes", "unused nodes, which no link touches", node => !isUsed[node]),
            OfNodes(network, "dead_ends", "nodes that can be entered but not left, or left but not entered", IsDeadEnd),
            OfNodes(network, "unplaced_nodes", "nodes without coordinates", IsUnplaced),
            OfLinks(network, "closed_links", "closed links", link => link.IsClosed),
            OfLinks(network, "loops", "links that end where they start", link => link.From == link.To),
            OfLinks(network, "parallel_links", "parallel links, which tables must name by link_id", IsParallel),
            OfLinks(network, "zero_time_links", "links that take no time and touch no zone", IsInstantAwayFromZones),
            ImplausibleSpeeds(network),
        ];
        return [.. findings.OfType<Finding>()];

        bool IsDeadEnd(int node)
        {
            bool hasExit = reachability.HasExit(node);
            bool hasEntry = reachability.HasEntry(node);
            bool cannotBeLeft = hasEntry && !hasExit && !isDestination[node];
            bool cannotBeEntered = hasExit && !hasEntry && !isOrigin[node];
            return network.Nodes[node].AllowsThroughTraffic && (cannotBeLeft || cannotBeEntered);
        }

        bool IsUnplaced(int node) => hasPositions && isUsed[node] && network.Nodes[node].Position is null;

        bool IsParallel(Link link) => network.LinksBetween(link.From, link.To).Skip(1).Any();

        bool IsInstantAwayFromZones(Link link)
        {
            bool touchesZone =
                isOrigin[link.From]
                || isDestination[link.To]
                || !network.Nodes[link.From].AllowsThroughTraffic
                || !network.Nodes[link.To].AllowsThroughTraffic;
            return link is { IsClosed: false, Delay: { FreeFlowTime: 0, DelayAtCapacity: 0 } } && !touchesZone;
        }
    }

    private static Finding? UnreachablePairs(Network network, Demand? demand, Reachability reachability)
    {
        if (demand is null)
            return null;
        List<TripPair> pairs = reachability.Unreachable(demand);
        string what = $"unreachable pairs, whose {Wording.Figure(pairs.Sum(pair => pair.Volume))} trips have no route";
        string IdOf(TripPair pair) => $"{network.Nodes[pair.Origin].Id} to {network.Nodes[pair.Destination].Id}";
        return Of("unreachable_pairs", what, pairs, IdOf);
    }

    private static Finding? ImplausibleSpeeds(Network network)
    {
        const string Kind = "implausible_speeds";
        if (SpeedCheck.Find(network) is { } fault)
            return new Finding(Kind, network.Links.Length, fault.ToString(), []) { Text = fault };

        if (network.Info.MetresPerLength is { } metres)
        {
            bool IsOutOfRange(Link link) =>
                Speed(link) * metres * SpeedCheck.KphPerMetrePerMinute
                    is < SpeedCheck.SlowestKph
                        or > SpeedCheck.FastestKph;
            string range = $"below {SpeedCheck.SlowestKph} or above {SpeedCheck.FastestKph} km/h";
            return OfLinks(network, Kind, $"links with implausible speeds, {range}", IsOutOfRange);
        }

        double median = SpeedCheck.Median(network.Links.Select(Speed).Where(double.IsFinite));
        bool IsOutlier(Link link) => median > 0 && Speed(link) / median is > SpeedSpread or < 1 / SpeedSpread;
        return OfLinks(network, Kind, $"links with implausible speeds, {SpeedSpread} times off the median", IsOutlier);
    }

    private static double Speed(Link link) =>
        SpeedCheck.HasSpeed(link) ? link.Length / link.Delay.FreeFlowTime : double.NaN;

    private static Finding? OfLinks(Network network, string kind, string what, Func<Link, bool> isSuspect) =>
        Of(kind, what, network.Links.Where(isSuspect).ToArray(), link => link.Id);

    private static Finding? OfNodes(Network network, string kind, string what, Func<int, bool> isSuspect)
    {
        int[] nodes = [.. Enumerable.Range(0, network.Nodes.Length).Where(isSuspect)];
        return Of(kind, what, nodes, node => network.Nodes[node].Id);
    }

    // Null if there are no items.
    private static Finding? Of<T>(string kind, string what, IReadOnlyCollection<T> items, Func<T, string> id)
    {
        if (items.Count == 0)
            return null;
        string[] examples = [.. items.Take(ExamplesKept).Select(id)];
        string message = $"{what} ({Wording.Figure(items.Count)}): {string.Join(", ", examples)}";
        if (items.Count > ExamplesKept)
            message += ", …";
        return new Finding(kind, items.Count, message, examples);
    }
}
