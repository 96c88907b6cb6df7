using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>
/// A worker's part of the branch and bound. A closure is dismissed by the first feasible flow that is cheap enough:
/// a detour of its parent's flow, then a few iterations of the kernel. One that survives both is solved in full.
/// </summary>
internal sealed class ClosureBranchSearch
{
    // What each step takes from the effort, as a share of an equilibrium.
    private const double DetourEffort = 0.004;
    private const double ConnectivityEffort = 0.02;
    private const double RoughEffort = 0.4;

    // A node gets a flow of its own, and later a bound, once this many of its children have survived their detour.
    private const int SurvivorsForOwnFlow = 2;
    private const int SurvivorsForOwnBound = 8;

    private const int FinePortions = 6;

    private static readonly StoppingRule Rough = new(3e-3) { MaxIterations = 8 };

    private readonly BranchTask _task;
    private readonly bool _wantsCutSets;
    private readonly CancellationToken _cancellation;
    private readonly ClosureSolver _solver;
    private readonly Targets _targets;
    private readonly DetourFlow _flow;
    private readonly ValueBoundBuilder _boundBuilder;
    private readonly OpenBound _openBound;
    private readonly List<Branch> _unexplored = [];
    private double _floor;
    private double _effort;

    public ClosureBranchSearch(BranchTask task, WorkContext context, bool wantsCutSets)
    {
        _wantsCutSets = wantsCutSets;
        _task = task;
        _cancellation = context.Cancellation;
        _floor = task.Floor;
        _solver = new ClosureSolver(task.Space, context);
        _targets = _solver.Targets;
        _flow = new DetourFlow(context.Model, _targets, task.Space.Settings);
        _boundBuilder = new ValueBoundBuilder(task.Space.Settings, context);
        _openBound = new OpenBound(task.Space, _solver, _boundBuilder);
    }

    private double EffortSpent => _effort + RoughEffort * _boundBuilder.Solves + _solver.Incumbents.SetsSolved;

    public BranchResult Run()
    {
        Branch branch = _task.Branch;
        Node node = NodeWithoutLines(branch.Closed, _solver.Baseline.Start, CutOffBy(branch.Closed));
        if (!node.IsCut)
        {
            GiveOwnFlow(node);
            GiveOwnBound(node);
        }

        if (_task.Effort == 0)
            Explore(node, branch.Open);
        else
            VisitChildren(node, branch.Open, branch.Leading, mustAdvance: true);
        return new BranchResult(_solver.Incumbents, [.. _unexplored]);
    }

    // Settles the closures that add open targets to the node's. Unless that is a cut set, _flow is feasible for it.
    private void Explore(Node node, int[] open)
    {
        int leading = open.Length;
        if (Room(node) > 1 && !node.IsCut)
        {
            if (!node.HasOwnFlow)
                GiveOwnFlow(node);
            open = [.. open.OrderByDescending(_flow.Harm)];
            _effort += 2 * DetourEffort * open.Length;
            leading = DismissFamily(node, open);
        }

        VisitChildren(node, open, leading, mustAdvance: false);
    }

    // Branches on each leading target until the effort is spent; on at least one if the task must advance.
    private void VisitChildren(Node node, int[] open, int leading, bool mustAdvance)
    {
        // A run of leaves is seldom worth a task of its own, so it may take twice the effort.
        bool childrenAreLeaves = Room(node) == 1;
        int allowedEffort = _task.Effort * (childrenAreLeaves ? 2 : 1);
        double spent = _targets.CostOf(node.Closure);
        for (int i = 0; i < leading; i++)
        {
            if (EffortSpent > allowedEffort && (i > 0 || !mustAdvance))
            {
                double bound = Math.Min(_task.Branch.Bound, BoundOnAll(node, open[i..]));
                _unexplored.Add(new Branch(node.Closure, open[i..], leading - i, bound));
                return;
            }

            int[] later = childrenAreLeaves ? [] : Affordable(open[(i + 1)..], spent + _targets.CostOf(open[i]));
            Visit(node, open[i], later);
        }
    }

    private int[] Affordable(int[] targets, double spent) =>
        _targets.HasBudget
            ? Array.FindAll(targets, target => _targets.Affords(spent + _targets.CostOf(target)))
            : targets;

    // Settles the node's closure plus the target, and then those that add any of the later targets too.
    private void Visit(Node parent, int target, int[] later)
    {
        _cancellation.ThrowIfCancellationRequested();
        DetourFlow.Mark mark = _flow.Save();
        bool isDismissed = !parent.IsCut && TryDetour(parent, target);
        double cutOff = parent.CutOff;
        if (!isDismissed)
        {
            _effort += ConnectivityEffort;
            cutOff = CutOffBy(parent.Closure.With(target));
            bool parentImproved = !parent.IsCut && cutOff == parent.CutOff && CountSurvivor(parent);
            if (parentImproved)
            {
                mark = _flow.Save();
                isDismissed = TryDetour(parent, target);
            }
        }

        if (later.Length > 0 || !isDismissed)
        {
            Node node = ChildOf(parent, target, cutOff);
            if (!isDismissed && !node.IsCut)
                Settle(node, hasChildren: later.Length > 0, cutsMoreOff: cutOff != parent.CutOff);

            // Below a cut set that has no price every closure is out of bounds, but one may cut off more trips still.
            if (later.Length > 0 && (_wantsCutSets || !node.IsCut))
                Explore(node, later);
        }

        _flow.Undo(mark);
    }

    // Zero where any trip may go unserved, since a cut set is then a closure like any other.
    private double CutOffBy(Closure closure) =>
        _task.Space.Settings.PricesUnservedTrips ? 0 : _solver.NoteCutOffBy(closure);

    // A parent's lines are of the trips that it serves, so they do not bound a child that serves fewer.
    private Node ChildOf(Node parent, int target, double cutOff)
    {
        Node child = NodeWithoutLines(parent.Closure.With(target), parent.Start, cutOff);
        if (cutOff == parent.CutOff)
            child.Bound = parent.Bound;
        return child;
    }

    private Node NodeWithoutLines(Closure closure, WarmStart start, double cutOff) =>
        new(closure, start, ValueBound.WithoutLines(_openBound.PriceOf(cutOff)))
        {
            CutOff = cutOff,
            IsCut = cutOff > 0 && !_task.Space.PricesCutSets,
        };

    private bool TryDetour(Node node, int target)
    {
        double limit = node.Bound.BeckmannLimit(_floor);
        _effort += DetourEffort;
        bool isDismissed = _flow.TryClose(target, portions: 1, limit);
        if (isDismissed)
            return true;
        _effort += FinePortions * DetourEffort;
        return _flow.TryClose(target, FinePortions, limit);
    }

    // Counts a child that survived its detour. True if the node's flow or bound changed because of it.
    private bool CountSurvivor(Node node)
    {
        node.Survivors++;
        if (!node.HasOwnFlow && node.Survivors >= SurvivorsForOwnFlow)
            GiveOwnFlow(node);
        else if (!node.HasOwnBound && node.Survivors >= SurvivorsForOwnBound)
            GiveOwnBound(node);
        else
            return false;
        return true;
    }

    // Solves the closure in full, unless a few iterations dismiss it.
    private void Settle(Node node, bool hasChildren, bool cutsMoreOff)
    {
        if (cutsMoreOff && hasChildren)
            GiveOwnBound(node);

        double limit = node.Bound.BeckmannLimit(_floor);
        double beckmann = double.PositiveInfinity;
        if (hasChildren)
        {
            GiveOwnFlow(node);
            beckmann = _flow.Beckmann;
        }
        else if (!cutsMoreOff)
        {
            SolveSummary summary = SolveRoughly(node, Rough with { Target = limit });
            beckmann = _task.Space.Settings.Beckmann(summary);
        }

        if (beckmann < limit)
            return;
        _solver.SolveAnyway(node.Closure);
        _floor = Math.Max(_floor, _solver.Incumbents.LeastListed());
    }

    private void GiveOwnFlow(Node node)
    {
        SolveSummary summary = SolveRoughly(node, Rough);
        _flow.Load(_solver.CapacitiesUnder(node.Closure), _solver.Kernel.Flows, summary.UnservedDemand);
        node.Start = _solver.Kernel.SaveWarmStart();
        node.HasOwnFlow = true;
    }

    private void GiveOwnBound(Node node)
    {
        node.Bound = _boundBuilder.Tighten(node.Bound, _solver.CapacitiesUnder(node.Closure), node.Start, _floor);
        node.HasOwnBound = true;
    }

    private SolveSummary SolveRoughly(Node node, StoppingRule rule)
    {
        _effort += RoughEffort;
        return _solver.Kernel.Solve(_solver.CapacitiesUnder(node.Closure), rule, node.Start, _cancellation);
    }

    // Moves to the end of the list a family of targets of which no choice reaches the floor or cuts trips off,
    // and returns how many are left before it. The list comes with the most harmful first.
    private int DismissFamily(Node node, int[] open)
    {
        double limit = node.Bound.BeckmannLimit(_floor);

        int undismissed = DismissByExposure(node, open, limit);
        (List<int> avoided, List<int> others) = AvoidTogether(open, limit);
        if (undismissed <= others.Count)
            return undismissed;
        int[] reordered = [.. avoided.Concat(others).Reverse()];
        reordered.CopyTo(open, 0);
        return others.Count;
    }

    // Dismisses the last targets while their greatest rises, without any detour, keep the flow below the limit.
    // Returns how many targets are left.
    private int DismissByExposure(Node node, int[] open, double limit)
    {
        var greatestRises = new PriorityQueue<double, double>();
        for (int left = open.Length; left > 0; left--)
        {
            (double rise, double displaced) = _flow.Exposure(open[left - 1]);
            if (displaced != 0)
                return left;
            greatestRises.Enqueue(rise, rise);
            if (greatestRises.Count > Room(node))
                greatestRises.Dequeue();
            bool staysBelow = _flow.Beckmann + greatestRises.UnorderedItems.Sum(item => item.Element) < limit;
            if (!staysBelow)
                return left;
        }

        return 0;
    }

    // Finds targets that one flow below the limit avoids all at once. Both lists have the least harmful first.
    private (List<int> Avoided, List<int> Others) AvoidTogether(int[] open, double limit)
    {
        DetourFlow.Mark mark = _flow.Save();
        List<int> avoided = [];
        List<int> others = [];
        for (int i = open.Length - 1; i >= 0; i--)
        {
            bool isAvoided = _flow.TryClose(open[i], portions: 2, limit);
            if (isAvoided)
                avoided.Add(open[i]);
            else
                others.Add(open[i]);
        }

        _flow.Undo(mark);
        _effort += 2 * DetourEffort * open.Length;
        return (avoided, others);
    }

    private double BoundOnAll(Node node, int[] open) =>
        node.IsCut ? double.NegativeInfinity : _openBound.Of(_flow, node.Bound, node.CutOff, open, Room(node));

    // How many more targets the node's closure may take.
    private int Room(Node node) => _task.Size - node.Closure.Links.Length;

    /// <param name="start">The route flows of this closure or of one inside it.</param>
    private sealed class Node(Closure closure, WarmStart start, ValueBound bound)
    {
        public Closure Closure => closure;

        /// <summary>The trips that lose their last route.</summary>
        public double CutOff { get; init; }

        /// <summary>True if the closure is out of bounds for that.</summary>
        public bool IsCut { get; init; }

        public WarmStart Start { get; set; } = start;

        public ValueBound Bound { get; set; } = bound;

        public bool HasOwnFlow { get; set; }

        public bool HasOwnBound { get; set; }

        public int Survivors { get; set; }
    }
}
