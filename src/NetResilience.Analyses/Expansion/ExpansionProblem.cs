using NetResilience.Analyses.Expansion.Adversary;
using NetResilience.Analyses.Expansion.Planning;
using NetResilience.Networks;
using static System.FormattableString;

namespace NetResilience.Analyses.Expansion;

/// <summary>The options, checked against the network and spelt out link by link.</summary>
internal sealed class ExpansionProblem
{
    private const double MostLanes = 1e6;
    private const double MostEquilibria = 2e6;
    private const double Slack = 1e-6;

    private readonly Network _network;
    private readonly ExpansionOptions _options;
    private readonly double[] _lanes;

    /// <exception cref="InputException">The options make no sense, alone or for this network.</exception>
    public ExpansionProblem(Network network, ExpansionOptions options)
    {
        (_network, _options) = (network, options);
        Demand(
            options.Budget is >= 0 and < double.PositiveInfinity,
            Invariant($"the budget must be zero or more, not {options.Budget}")
        );
        Demand(options.Limits.Count > 0, "no disruption limit is given");
        Demand(
            options
                is { LaneCost: >= 0, LaneCapacity: > 0, MaxAdded: >= 0, LanesKept: >= 0, Starts: > 0, Iterations: > 0 },
            "lane costs and limits must not be negative, and lane capacity, starts and iterations must be above zero"
        );
        Demand(
            options
                is not { Flow: FlowModel.Ue, Method: ExpansionMethod.Exact, Gap: > SolveSettings.LoosestGapForProof },
            "a proof under user equilibrium needs a gap of 1e-8 or less"
        );
        _lanes =
        [
            .. network.Links.Select(link =>
                link.IsClosed ? 0
                : link.Lanes is > 0 and double lanes ? lanes
                : link.Capacity / options.LaneCapacity
            ),
        ];
        LaneCapacity = [.. network.Links.Select((link, index) => link.IsClosed ? 0 : link.Capacity / _lanes[index])];
        Settings = SolveSettings.Of(options.Gap, options.UnservedCost);
        Space = MakeSpace();
        Threats = [.. options.Limits.Select(MakeThreat)];
    }

    public double[] LaneCapacity { get; }

    public SolveSettings Settings { get; }

    public PlanSpace Space { get; }

    /// <summary>By limit.</summary>
    public Threat[] Threats { get; }

    private IEnumerable<int> Links => Enumerable.Range(0, _lanes.Length);

    /// <summary>What is allowed, but may not be what the user meant.</summary>
    public IEnumerable<string> Warnings()
    {
        double losable = Threat.Lanes(Links.Sum(link => (long)MostLost(link)));
        if (_options.Limits.Max() > losable)
            yield return Invariant($"only {losable} lanes can be lost, so a limit above that allows every disruption");
        if (
            Space
                .Choices()
                .Count(link =>
                    Space.Costs[link] == 0
                    && Rule(link).Cost is null
                    && _network.Links[link] is { Length: 0, Delay.FreeFlowTime: > 0 }
                )
            is > 0
                and int free
        )
        {
            yield return $"{free} of the links have no length, so widening them costs nothing";
        }

        bool IsUsual(DelayFunction delay) =>
            Math.Abs(delay.DelayAtCapacity - 0.15 * delay.FreeFlowTime) <= Slack * delay.FreeFlowTime
            && (delay.Power == 4 || delay.FreeFlowTime == 0);
        if (
            _options.Flow == FlowModel.Blocks
            && _network.Links.Count(link => !IsUsual(link.Delay)) is > 0 and int unusual
        )
        {
            yield return $"the blocks stand for BPR with B 0.15 and power 4, but {unusual} of the links have other delay functions; only user equilibrium uses those";
        }
    }

    private static void Demand(bool condition, string otherwise)
    {
        if (!condition)
            throw new InputException(otherwise);
    }

    private static int WholeSteps(double lanes, string what)
    {
        double steps = lanes * Threat.StepsPerLane;
        Demand(
            lanes is >= 0 and <= MostLanes && Math.Abs(steps - Math.Round(steps)) < Slack,
            Invariant($"{what} must be a multiple of 0.1 lanes from 0 to {MostLanes}, not {lanes}")
        );
        return (int)Math.Round(steps);
    }

    // How many disruptions there are, or any number above the most that can be tried.
    private static double CountDisruptions(Threat threat)
    {
        long left = Math.Min(threat.Limit, Threat.Total(threat.Most)) - Threat.Total(threat.Least);
        double[] ways = new double[left + 1];
        ways[0] = 1;
        foreach (
            int range in threat
                .Most.Zip(threat.Least, (most, least) => most - least)
                .Where(range => range > 0)
                .TakeWhile(_ => ways.Sum() <= MostEquilibria)
        )
        {
            for (int used = 1; used < ways.Length; used++)
                ways[used] += ways[used - 1];
            for (int used = ways.Length - 1; used > range; used--)
                ways[used] -= ways[used - range - 1];
        }

        return ways.Sum();
    }

    private LaneRule Rule(int link) => _options.Rules.GetValueOrDefault(link) ?? new LaneRule();

    private string Name(int link) => $"link {_network.Links[link].Id}";

    private PlanSpace MakeSpace()
    {
        double[] costs = [.. Links.Select(link => Rule(link).Cost ?? _options.LaneCost * _network.Links[link].Length)];
        int[] least = [.. Links.Select(link => _options.Plan?.GetValueOrDefault(link) ?? Rule(link).MinAdded ?? 0)];
        int[] most =
        [
            .. Links.Select(link =>
                _options.Plan is not null
                    ? least[link]
                    : Rule(link).MaxAdded ?? Math.Max(least[link], _lanes[link] > 0 ? _options.MaxAdded : 0)
            ),
        ];
        foreach (int link in Links)
        {
            Demand(
                costs[link] is >= 0 and < double.PositiveInfinity,
                $"the cost of a lane on {Name(link)} must be finite and not negative"
            );
            Demand(
                least[link] >= 0 && least[link] <= most[link],
                $"{Name(link)} cannot gain at least {least[link]} and at most {most[link]} lanes"
            );
            Demand(most[link] == 0 || _lanes[link] > 0, $"{Name(link)} is closed, so it cannot be widened");
        }

        var space = new PlanSpace(costs, least, _options.Budget == 0 ? least : most, _options.Budget);
        if (_options.Plan is not null)
            return space with { Budget = space.CostOf(least) };
        Demand(
            space.Left(least) >= 0,
            Invariant(
                $"the lanes that must be added cost {space.CostOf(least):G10}, which is above the budget of {_options.Budget}"
            )
        );
        return space;
    }

    private int LeastLost(int link) => WholeSteps(Rule(link).MinLost ?? 0, $"the least loss of {Name(link)}");

    private int MostLost(int link) =>
        Rule(link).MaxLost is { } lanes
            ? WholeSteps(lanes, $"the greatest loss of {Name(link)}")
            : Math.Max(
                LeastLost(link),
                (int)(Math.Clamp(_lanes[link] - _options.LanesKept, 0, MostLanes) * Threat.StepsPerLane + Slack)
            );

    private Threat MakeThreat(double limit)
    {
        Demand(
            !(limit > _lanes.Sum() + Slack),
            Invariant($"a disruption of {limit} lanes is more than all {_lanes.Sum():G10} lanes of the network")
                + (
                    _network.Links.Any(link => link.Lanes > 0)
                        ? ""
                        : Invariant($", at a capacity of {_options.LaneCapacity} a lane")
                )
        );
        int steps = WholeSteps(limit, "a disruption limit");
        int[] least = [.. Links.Select(LeastLost)],
            most = [.. Links.Select(MostLost)];
        foreach (int link in Links.Where(link => least[link] > 0 || most[link] > 0))
        {
            double left = _lanes[link] - Threat.Lanes(most[link]);
            Demand(
                least[link] <= most[link],
                Invariant(
                    $"{Name(link)} cannot lose at least {Threat.Lanes(least[link])} and at most {Threat.Lanes(most[link])} lanes"
                )
            );
            Demand(
                left > -Slack,
                Invariant($"{Name(link)} has {_lanes[link]:G10} lanes, so it cannot lose {Threat.Lanes(most[link])}")
            );
            Demand(
                left > Slack || _options.Flow == FlowModel.Blocks,
                $"{Name(link)} could lose all its lanes, but under user equilibrium every link must keep some"
            );
        }

        long spare = steps - Threat.Total(least);
        Demand(
            spare >= 0,
            Invariant(
                $"{Threat.Lanes(Threat.Total(least))} lanes must be lost, which is above the disruption limit of {limit}"
            )
        );
        var threat = new Threat(
            _options.Flow,
            Settings,
            LaneCapacity,
            least,
            [.. most.Select((lost, link) => (int)Math.Min(lost, least[link] + spare))],
            steps
        );
        Demand(
            _options is not { Flow: FlowModel.Ue, Method: ExpansionMethod.Exact }
                || CountDisruptions(threat) <= MostEquilibria,
            Invariant(
                $"a proof under user equilibrium solves every disruption, and a limit of {limit} lanes allows over {MostEquilibria:N0}; lower it, or let fewer links lose lanes"
            )
        );
        return threat;
    }
}
