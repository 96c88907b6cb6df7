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
        var findings = new List<Finding>();
        void Add<T>(string kind, string what, IReadOnlyCollection<T> items, Func<T, string> id)
        {
            string[] examples = [.. items.Take(ExamplesKept).Select(id)];
            if (items.Count > 0)
            {
                findings.Add(
                    new Finding(
                        kind,
                        items.Count,
                        $"{what} ({Wording.Figure(items.Count)}): {string.Join(", ", examples)}{(items.Count > ExamplesKept ? ", …" : "")}",
                        examples
                    )
                );
            }
        }

        void AddLinks(string kind, string what, Func<Link, bool> isSuspect) =>
            Add(kind, what, network.Links.Where(isSuspect).ToArray(), link => link.Id);
        void AddNodes(string kind, string what, Func<int, bool> isSuspect) =>
            Add(kind, what, Enumerable.Range(0, network.Nodes.Length).Where(isSuspect).ToArray(), node =>
                network.Nodes[node].Id
            );

        int[][] ahead = Reachability.Neighbours(network, link => (link.From, link.To)),
            behind = Reachability.Neighbours(network, link => (link.To, link.From));
        List<TripPair> stranded = demand is null ? [] : Reachability.Unreachable(network, demand, ahead, behind);
        Add(
            "unreachable_pairs",
            $"unreachable pairs, whose {Wording.Figure(stranded.Sum(pair => pair.Volume))} trips have no route",
            stranded,
            pair => $"{network.Nodes[pair.Origin].Id} to {network.Nodes[pair.Destination].Id}"
        );

        HashSet<int> used = [.. network.Links.Select(link => link.From), .. network.Links.Select(link => link.To)];
        bool[] begins = new bool[ahead.Length],
            ends = new bool[ahead.Length];
        foreach (TripPair pair in demand?.Pairs ?? [])
            begins[pair.Origin] = ends[pair.Destination] = true;
        AddNodes("unused_nodes", "unused nodes, which no link touches", node => !used.Contains(node));
        AddNodes("dead_ends", "nodes that can be entered but not left, or left but not entered", node => network
                .Nodes[node]
                .AllowsThroughTraffic
            && (ahead[node].Length, behind[node].Length) switch
            {
                (0, > 0) => !ends[node],
                (> 0, 0) => !begins[node],
                _ => false,
            });
        if (network.Nodes.Any(node => node.Position is not null))
        {
            AddNodes("unplaced_nodes", "nodes without coordinates", node =>
                used.Contains(node) && network.Nodes[node].Position is null
            );
        }

        AddLinks("closed_links", "closed links", link => link.IsClosed);
        AddLinks("loops", "links that end where they start", link => link.From == link.To);
        AddLinks("parallel_links", "parallel links, which tables must name by link_id", link =>
            network.LinksBetween(link.From, link.To).Skip(1).Any()
        );
        AddLinks("zero_time_links", "links that take no time and touch no zone", link =>
            link is { IsClosed: false, Delay: { FreeFlowTime: 0, DelayAtCapacity: 0 } }
            && !(
                begins[link.From]
                || ends[link.To]
                || !network.Nodes[link.From].AllowsThroughTraffic
                || !network.Nodes[link.To].AllowsThroughTraffic
            )
        );

        static double Speed(Link link) =>
            link is { IsClosed: false, Length: > 0, Delay.FreeFlowTime: > 0 }
                ? link.Length / link.Delay.FreeFlowTime
                : double.NaN;
        if (SpeedCheck.Find(network) is { } fault)
        {
            findings.Add(
                new Finding("implausible_speeds", network.Links.Length, fault.ToString(), []) { Text = fault }
            );
        }
        else if (network.Info.MetresPerLength is { } metres)
        {
            AddLinks(
                "implausible_speeds",
                $"links with implausible speeds, below {SpeedCheck.SlowestKph} or above {SpeedCheck.FastestKph} km/h",
                link => Speed(link) * metres * 0.06 is < SpeedCheck.SlowestKph or > SpeedCheck.FastestKph
            );
        }
        else if (SpeedCheck.Median(network.Links.Select(Speed).Where(double.IsFinite)) is > 0 and double median)
        {
            AddLinks("implausible_speeds", $"links with implausible speeds, {SpeedSpread} times off the median", link =>
                Speed(link) / median is > SpeedSpread or < 1 / SpeedSpread
            );
        }

        return findings;
    }
}
