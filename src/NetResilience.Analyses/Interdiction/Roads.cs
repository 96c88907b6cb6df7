using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Pairs open links with their opposites. A road that the network declares two-way is one road. Other parallel links
/// are paired by likeness, so that their names and their order play no part.
/// </summary>
/// <param name="termsOf">What else tells a link from its parallels, such as the cost of closing it.</param>
internal sealed class Roads(Network network, Func<int, double[]> termsOf)
{
    private static readonly Comparer<double[]> Lexicographic = Comparer<double[]>.Create(
        (a, b) => a.AsSpan().SequenceCompareTo(b)
    );

    /// <summary>The link and its opposite, if it has one, ascending.</summary>
    public int[] RoadOf(int link)
    {
        int? opposite = DeclaredOpposite(link) ?? LikestOpposite(link);
        return opposite is { } other && !network.Links[other].IsClosed
            ? [Math.Min(link, other), Math.Max(link, other)]
            : [link];
    }

    /// <summary>True if the link could have been paired in more than one way.</summary>
    public bool IsAmbiguous(int link)
    {
        (int[] along, int[] against) = UndeclaredBeside(link);
        return along.Contains(link) && against.Length > 0 && along.Length + against.Length > 2;
    }

    private int? DeclaredOpposite(int index)
    {
        Link link = network.Links[index];
        bool isForward = link.Id.EndsWith(Link.Forward, StringComparison.Ordinal);
        if (!isForward && !link.Id.EndsWith(Link.Backward, StringComparison.Ordinal))
            return null;

        string road = link.Id[..^Link.Forward.Length];
        if (network.FindLink(road + (isForward ? Link.Backward : Link.Forward)) is not { } other)
            return null;
        return network.Links[other].From == link.To && network.Links[other].To == link.From ? other : null;
    }

    // Takes the likest two that are still free, again and again.
    private int? LikestOpposite(int link)
    {
        (int[] along, int[] against) = UndeclaredBeside(link);
        if (along.Length == 1 && against.Length == 1)
            return against[0];

        var pairs = along
            .SelectMany(_ => against, (one, other) => (Low: Math.Min(one, other), High: Math.Max(one, other)))
            .Order()
            .OrderBy(pair => Unlikeness(pair.Low, pair.High), Lexicographic);
        var taken = new HashSet<int>();
        foreach ((int low, int high) in pairs)
        {
            if (taken.Contains(low) || taken.Contains(high))
                continue;
            if (low == link || high == link)
                return low + high - link;

            taken.Add(low);
            taken.Add(high);
        }

        return null;
    }

    // The differences first. The figures themselves then break ties.
    private double[] Unlikeness(int one, int other)
    {
        double[][] figures = [FiguresOf(one), FiguresOf(other)];
        Array.Sort(figures, Lexicographic);
        return [.. figures[0].Zip(figures[1], (a, b) => Math.Abs(a - b)), .. figures[0], .. figures[1]];
    }

    private double[] FiguresOf(int index)
    {
        Link link = network.Links[index];
        DelayFunction delay = link.Delay;
        return
        [
            link.Length,
            delay.FreeFlowTime,
            link.Capacity,
            delay.DelayAtCapacity,
            delay.Power,
            link.Toll,
            .. termsOf(index),
        ];
    }

    // The open links of no declared road that join the link's ends, in its direction and against it.
    private (int[] Along, int[] Against) UndeclaredBeside(int link)
    {
        int[] Between(int from, int to) =>
            [
                .. network
                    .LinksBetween(from, to)
                    .Where(other => !network.Links[other].IsClosed && DeclaredOpposite(other) is null),
            ];

        int tail = network.Links[link].From;
        int head = network.Links[link].To;
        return (Between(tail, head), tail == head ? [] : Between(head, tail));
    }
}
