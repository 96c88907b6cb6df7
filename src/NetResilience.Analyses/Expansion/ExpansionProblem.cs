using NetResilience.Analyses.Expansion.Adversary;
using NetResilience.Analyses.Expansion.Benders;
using NetResilience.Networks;
using static System.FormattableString;

namespace NetResilience.Analyses.Expansion;

/// <summary>The options, checked against the network and spelt out link by link.</summary>
internal sealed class ExpansionProblem
{
    private const double MaxLanes = 1e6;
    private const double MaxEquilibria = 2e6;
    private const double Slack = 1e-6;

    private readonly Network _network;
    private readonly ExpansionOptions _options;
    private readonly double[] _lanes;

    /// <exception cref="InputException">The options make no sense, alone or for this network.</exception>
    public ExpansionProblem(Network network, ExpansionOptions options)
    {
        _network = network;
        _options = options;
        CheckOptions();
        _lanes = [.. network.Links.Select(LanesOf)];
        LaneCapacity = [.. network.Links.Select((link, index) => link.IsClosed ? 0 : link.Capacity / _lanes[index])];
        Settings = SolveSettings.Of(options.Gap, options.UnservedCost);
        Space = MakePlanSpace();
        Adversaries = [.. options.Limits.Select(MakeAdversary)];
    }

    public double[] LaneCapacity { get; }

    public SolveSettings Settings { get; }

    public PlanSpace Space { get; }

    /// <summary>One for each disruption limit.</summary>
    public AdversaryProblem[] Adversaries { get; }

    private IEnumerable<int> Links => Enumerable.Range(0, _lanes.Length);

    private bool IsProofUnderEquilibrium => _options is { Flow: FlowModel.Ue, Method: ExpansionMethod.Exact };

    /// <summary>What is allowed, but may not be what the user meant.</summary>
    public IEnumerable<string> Warnings()
    {
        double losable = Steps.ToLanes(Links.Sum(link => (long)MaxLost(link)));
        if (_options.Limits.Max() > losable)
            yield return Invariant($"only {losable} lanes can be lost, so a limit above that allows every disruption");

        int free = Space.FreeLinks().Count(CostsNothingForLackOfLength);
        if (free > 0)
            yield return $"{free} of the links have no length, so widening them costs nothing";

        int unusual = _network.Links.Count(link => !IsStandardBpr(link.Delay));
        if (_options.Flow == FlowModel.Blocks && unusual > 0)
        {
            yield return $"the blocks stand for BPR with B 0.15 and power 4, but {unusual} of the links "
                + "have other delay functions; only user equilibrium uses those";
        }
    }

    private static void Require(bool condition, string otherwise)
    {
        if (!condition)
            throw new InputException(otherwise);
    }

    private static bool IsStandardBpr(DelayFunction delay) =>
        Math.Abs(delay.DelayAtCapacity - 0.15 * delay.FreeFlowTime) <= Slack * delay.FreeFlowTime
        && (delay.Power == 4 || delay.FreeFlowTime == 0);

    private static int WholeSteps(double lanes, string what)
    {
        double steps = lanes * Steps.PerLane;
        Require(
            lanes is >= 0 and <= MaxLanes && Math.Abs(steps - Math.Round(steps)) < Slack,
            Invariant($"{what} must be a multiple of 0.1 lanes from 0 to {MaxLanes}, not {lanes}")
        );
        return (int)Math.Round(steps);
    }

    private void CheckOptions()
    {
        Require(
            _options.Budget is >= 0 and < double.PositiveInfinity,
            Invariant($"the budget must be zero or more, not {_options.Budget}")
        );
        Require(_options.Limits.Count > 0, "no disruption limit is given");
        Require(
            _options is { LaneCost: >= 0, MaxAdded: >= 0, LanesKept: >= 0 }
                && _options is { LaneCapacity: > 0, Starts: > 0, Iterations: > 0 },
            "lane costs and limits must not be negative, and lane capacity, starts and iterations must be above zero"
        );
        if (IsProofUnderEquilibrium && _options.Gap > SolveSettings.LoosestGapForProof)
            throw new InputException("a proof under user equilibrium needs a gap of 1e-8 or less");
    }

    private LaneRule Rule(int link) =>
        _options.Rules.GetValueOrDefault(link)
        ?? (_network.Links[link].IsZoneAccess ? new LaneRule { MaxAdded = 0, MaxLost = 0 } : new LaneRule());

    private string Name(int link) => $"link {_network.Links[link].Id}";

    private double LanesOf(Link link)
    {
        if (link.IsClosed)
            return 0;
        return link.Lanes > 0 ? link.Lanes.Value : link.Capacity / _options.LaneCapacity;
    }

    private bool CostsNothingForLackOfLength(int link) =>
        Space.Costs[link] == 0
        && Rule(link).Cost is null
        && _network.Links[link] is { Length: 0, Delay.FreeFlowTime: > 0 };

    private int MinAdded(int link) => _options.Plan?.GetValueOrDefault(link) ?? Rule(link).MinAdded ?? 0;

    private int MaxAdded(int link)
    {
        if (_options.Plan is not null)
            return MinAdded(link);
        int byDefault = _lanes[link] > 0 ? _options.MaxAdded : 0;
        return Rule(link).MaxAdded ?? Math.Max(MinAdded(link), byDefault);
    }

    private PlanSpace MakePlanSpace()
    {
        double[] costs = [.. Links.Select(link => Rule(link).Cost ?? _options.LaneCost * _network.Links[link].Length)];
        int[] least = [.. Links.Select(MinAdded)];
        int[] most = [.. Links.Select(MaxAdded)];
        foreach (int link in Links)
            CheckAddedLanes(link, costs[link], least[link], most[link]);

        var space = new PlanSpace(costs, least, _options.Budget == 0 ? least : most, _options.Budget);
        double leastCost = space.CostOf(least);
        if (_options.Plan is not null)
            return space with { Budget = leastCost };
        Require(
            space.BudgetLeft(least) >= 0,
            Invariant($"the lanes that must be added cost {leastCost:G10}, ")
                + Invariant($"which is above the budget of {_options.Budget}")
        );
        return space;
    }

    private void CheckAddedLanes(int link, double cost, int least, int most)
    {
        Require(
            cost is >= 0 and < double.PositiveInfinity,
            $"the cost of a lane on {Name(link)} must be finite and not negative"
        );
        Require(least >= 0 && least <= most, $"{Name(link)} cannot gain at least {least} and at most {most} lanes");
        Require(most == 0 || _lanes[link] > 0, $"{Name(link)} is closed, so it cannot be widened");
    }

    private int MinLost(int link) => WholeSteps(Rule(link).MinLost ?? 0, $"the least loss of {Name(link)}");

    private int MaxLost(int link)
    {
        if (Rule(link).MaxLost is { } lanes)
            return WholeSteps(lanes, $"the greatest loss of {Name(link)}");
        double losable = Math.Clamp(_lanes[link] - _options.LanesKept, 0, MaxLanes);
        return Math.Max(MinLost(link), (int)(losable * Steps.PerLane + Slack));
    }

    private AdversaryProblem MakeAdversary(double limit)
    {
        CheckLimitAgainstNetwork(limit);
        int steps = WholeSteps(limit, "a disruption limit");
        int[] least = [.. Links.Select(MinLost)];
        int[] most = [.. Links.Select(MaxLost)];
        foreach (int link in Links.Where(link => least[link] > 0 || most[link] > 0))
            CheckLostLanes(link, Steps.ToLanes(least[link]), Steps.ToLanes(most[link]));

        long forced = Steps.Total(least);
        Require(
            forced <= steps,
            Invariant($"{Steps.ToLanes(forced)} lanes must be lost, which is above the disruption limit of {limit}")
        );
        AdversaryProblem adversary = new AdversaryProblem(
            _options.Flow,
            Settings,
            LaneCapacity,
            least,
            most,
            steps
        ).Tightened();
        if (IsProofUnderEquilibrium && adversary.CountDisruptions(MaxEquilibria) > MaxEquilibria)
        {
            throw new InputException(
                Invariant($"a proof under user equilibrium solves every disruption, and a limit of {limit} lanes ")
                    + Invariant($"allows over {MaxEquilibria:N0}; lower it, or let fewer links lose lanes")
            );
        }

        return adversary;
    }

    private void CheckLimitAgainstNetwork(double limit)
    {
        double total = _lanes.Sum();
        if (limit > total + Slack)
        {
            string message = Invariant(
                $"a disruption of {limit} lanes is more than all {total:G10} lanes of the network"
            );
            if (!_network.Links.Any(link => link.Lanes > 0))
                message += Invariant($", at a capacity of {_options.LaneCapacity} a lane");
            throw new InputException(message);
        }
    }

    private void CheckLostLanes(int link, double least, double most)
    {
        double left = _lanes[link] - most;
        Require(least <= most, Invariant($"{Name(link)} cannot lose at least {least} and at most {most} lanes"));
        Require(left > -Slack, Invariant($"{Name(link)} has {_lanes[link]:G10} lanes, so it cannot lose {most}"));
        Require(
            left > Slack || _options.Flow == FlowModel.Blocks,
            $"{Name(link)} could lose all its lanes, but under user equilibrium every link must keep some"
        );
    }
}
