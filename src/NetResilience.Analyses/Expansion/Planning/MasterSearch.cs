using NetResilience.Analyses.Expansion.Adversary;

namespace NetResilience.Analyses.Expansion.Planning;

/// <summary>Branch and bound on the lanes of each link, lowest bound first.</summary>
internal sealed class MasterSearch(MasterTask task, MasterRelaxation relaxation)
{
    /// <summary>A plan counts as better if it is below the best by this share.</summary>
    public const double Tolerance = 1e-8;

    private const int MostPlans = 4;
    private const double Whole = 1e-7;

    private readonly PlanSpace _space = task.Space;
    private readonly int[] _choices = task.Space.Choices();
    private readonly HashSet<int[]> _seen = new(task.Tried, SameItems.Comparer);
    private readonly List<(int[] Plan, double Value)> _found = [];
    private readonly PriorityQueue<Branch?, double> _open = new();
    private double _enough = task.Cutoff * (1 - Tolerance);

    public Proposal Run()
    {
        double[]? relaxed = null;
        _open.Enqueue(null, task.Floor);
        for (int solved = 0; solved < task.Branches && LowestOpen() < _enough; solved++)
        {
            _open.TryDequeue(out Branch? branch, out double inherited);
            (int[] least, int[] most) = Ranges(branch);
            if (_space.Left(least) < 0)
                continue;
            (double bound, double[] lanes) = relaxation.Solve(least, most, _enough);
            relaxed ??= lanes;
            if (bound >= _enough)
                continue;
            Consider(Round(lanes, least));
            Split(branch, least, most, lanes, Math.Max(bound, inherited));
        }

        int[][] plans = [.. _found.OrderBy(found => found.Value).Take(MostPlans).Select(found => found.Plan)];
        return new Proposal(plans, Math.Min(LowestOpen(), _enough), relaxed ?? [], [.. relaxation.UsedCuts], LowestOpen() >= _enough);
    }

    private double LowestOpen() => _open.TryPeek(out _, out double bound) ? bound : double.PositiveInfinity;

    private (int[] Least, int[] Most) Ranges(Branch? branch)
    {
        int[] least = [.. _space.Least], most = [.. _space.Most];
        for (; branch is not null; branch = branch.Parent)
            (least[branch.Link], most[branch.Link]) = (Math.Max(least[branch.Link], branch.Least), Math.Min(most[branch.Link], branch.Most));
        double left = _space.Left(least);
        for (int link = 0; link < most.Length; link++)
            most[link] = _space.Costs[link] > left ? least[link] : most[link];
        return (least, most);
    }

    private int[] Round(double[] lanes, int[] least)
    {
        int[] down = Array.ConvertAll(lanes, added => (int)(added + Whole));
        down = _space.Left(down) >= 0 ? down : least;
        return _space.Widen(down, Threat.ByScore([.. lanes.Select((added, link) => added - down[link] - Whole)]));
    }

    private void Consider(int[] plan)
    {
        double value = _seen.Add(plan) ? relaxation.ValueOf(plan) : double.PositiveInfinity;
        if (value >= task.Cutoff * (1 - Tolerance))
            return;
        _found.Add((plan, value));
        _enough = Math.Min(_enough, value * (1 - Tolerance));
    }

    // A whole solution may be a plan that was tried, so the branch is split even then, down to single plans.
    private void Split(Branch? branch, int[] least, int[] most, double[] lanes, double bound)
    {
        int[] free = [.. _choices.Where(link => most[link] > least[link])];
        if (free.Length == 0)
            return;
        double Doubt(int link) => Math.Abs(lanes[link] - Math.Round(lanes[link])) is > Whole and double part ? part * _space.Costs[link] : 0;
        int chosen = free.MaxBy(link => (Doubt(link), lanes[link] - least[link]));
        int below = Math.Min((int)lanes[chosen], most[chosen] - 1);
        _open.Enqueue(new Branch(branch, chosen, least[chosen], below), bound);
        _open.Enqueue(new Branch(branch, chosen, below + 1, most[chosen]), bound);
    }

    private sealed record Branch(Branch? Parent, int Link, int Least, int Most);
}
