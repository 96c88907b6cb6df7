using MemoryPack;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>How the cost of a scenario is found.</summary>
[MemoryPackable]
internal sealed partial record Recourse(RecourseModel Model, SolveSettings Settings, double TimeValue);

/// <summary>All the scenarios with the same damage.</summary>
/// <param name="Slots">Where its damaged links stand in a plan.</param>
internal sealed record Disaster(Damage Damage, int[] Slots, double Probability)
{
    /// <summary>The plan's protection of its damaged links.</summary>
    public double[] Own(double[] plan) => Array.ConvertAll(Slots, slot => plan[slot]);
}

/// <summary>A two-stage protection problem. A plan is an array with a slot for each of <see cref="Links"/>.</summary>
internal sealed class ProtectionProblem
{
    private readonly int[] _slotOfLink;

    public ProtectionProblem(TrafficModel model, ProtectionOptions options, Recourse recourse)
    {
        Model = model;
        Options = options;
        Recourse = recourse;
        IGrouping<Damage, Scenario>[] alike =
        [
            .. options.Scenarios.Where(scenario => scenario.Probability > 0).GroupBy(DamageOf),
        ];
        Links = [.. alike.SelectMany(group => group.Key.Links).Distinct().Order()];
        _slotOfLink =
        [
            .. Enumerable.Range(0, model.Network.Links.Length).Select(link => Array.BinarySearch(Links, link)),
        ];
        double total = options.Scenarios.Sum(scenario => scenario.Probability);
        Disasters =
        [
            .. alike.Select(group => new Disaster(
                group.Key,
                Array.ConvertAll(group.Key.Links, link => _slotOfLink[link]),
                group.Sum(scenario => scenario.Probability) / total
            )),
        ];
        Probabilities = Array.ConvertAll(Disasters, disaster => disaster.Probability);
        Budget = new Budget(
            Array.ConvertAll(Links, link => options.Costs?.GetValueOrDefault(link, 1) ?? 1),
            options.Budget
        );

        Risk = new RiskMeasure(options.CvarWeight, options.CvarLevel);

        // The tail of one disaster is its mean.
        SearchRisk = Disasters.Length > 1 ? Risk : Risk with { Weight = 0 };
        DamageProbabilities = new double[Links.Length];
        foreach (Disaster disaster in Disasters)
        {
            foreach (int slot in disaster.Slots)
                DamageProbabilities[slot] += disaster.Probability;
        }
    }

    public TrafficModel Model { get; }

    public ProtectionOptions Options { get; }

    public Recourse Recourse { get; }

    /// <summary>The links that may be damaged.</summary>
    public int[] Links { get; }

    /// <summary>By slot.</summary>
    public double[] DamageProbabilities { get; }

    public Disaster[] Disasters { get; }

    /// <summary>By disaster.</summary>
    public double[] Probabilities { get; }

    public Budget Budget { get; }

    public RiskMeasure Risk { get; }

    /// <summary>The simplest measure that equals <see cref="Risk"/> on these disasters.</summary>
    public RiskMeasure SearchRisk { get; }

    /// <summary>True if the budget allows no protection at all.</summary>
    public bool HasOnePlan =>
        Array.TrueForAll(Budget.Costs, cost =>
            Options.AllOrNothing ? !Budget.Covers(cost) : cost > 0 && Budget.Limit == 0
        );

    public Link LinkAt(int slot) => Model.Network.Links[Links[slot]];

    public Damage DamageOf(Scenario scenario) => LossesOnly(scenario.Damage);

    /// <summary>The damage that the plan does not prevent.</summary>
    public Damage Remaining(Damage damage, double[] plan)
    {
        LinkDamage Protected(int link, int i)
        {
            int slot = _slotOfLink[link];
            double protection = slot >= 0 ? plan[slot] : 0;
            double full = Model.Network.Links[link].Capacity;
            return new LinkDamage(link, Damage.Protected(full, damage.Capacities[i], protection));
        }

        return LossesOnly(damage.Links.Select(Protected));
    }

    public Damage[] RemainingByDisaster(double[] plan) =>
        Array.ConvertAll(Disasters, disaster => Remaining(disaster.Damage, plan));

    /// <param name="costs">By disaster.</param>
    public double Objective(double[] plan, double[] costs) => Budget.CostOf(plan) + Risk.Of(costs, Probabilities);

    /// <summary>
    /// The problem with one scenario, in which each link suffers its expected damage. Its plans have the same slots.
    /// </summary>
    public ProtectionProblem MeanValue()
    {
        double[] lost = new double[Links.Length];
        foreach (Disaster disaster in Disasters)
        {
            foreach ((int i, int slot) in disaster.Slots.Index())
                lost[slot] += disaster.Probability * (LinkAt(slot).Capacity - disaster.Damage.Capacities[i]);
        }

        // Every link stays below its full capacity, and so keeps its slot.
        LinkDamage Mean(int link, int slot)
        {
            double full = LinkAt(slot).Capacity;
            return new LinkDamage(link, Math.Clamp(full - lost[slot], 0, Math.BitDecrement(full)));
        }

        var mean = new Scenario("mean", 1, [.. Links.Select(Mean)]);
        ProtectionOptions options = Options with { Scenarios = [mean], CvarWeight = 0, Rho = null };
        return new ProtectionProblem(Model, options, Recourse);
    }

    /// <summary>The problem of the least cost under one damage, with no protection.</summary>
    public ProtectionProblem Unprotected(Damage damage)
    {
        var only = new Scenario(
            "only",
            1,
            [.. damage.Links.Zip(damage.Capacities, (link, left) => new LinkDamage(link, left))]
        );
        ProtectionOptions options = Options with { Scenarios = [only], Budget = 0, Costs = null, AllOrNothing = false };
        return new ProtectionProblem(Model, options, Recourse);
    }

    /// <summary>
    /// A plan that takes no search: links in the order of the traffic that they are expected to lose, for their cost.
    /// </summary>
    /// <param name="flows">Of the undamaged network.</param>
    /// <param name="share">The protection that each gets, unless that is all or nothing.</param>
    public double[] RuleOfThumb(IReadOnlyList<double> flows, double share = 1)
    {
        double[] lost = new double[Links.Length];
        foreach (Disaster disaster in Disasters)
        {
            foreach ((int i, int slot) in disaster.Slots.Index())
            {
                lost[slot] +=
                    disaster.Probability
                    * flows[Links[slot]]
                    * (1 - disaster.Damage.Capacities[i] / LinkAt(slot).Capacity);
            }
        }

        double[] worths = [.. lost.Select((traffic, slot) => traffic > 0 ? traffic / Budget.Costs[slot] : 0)];
        IEnumerable<int> order = Enumerable
            .Range(0, Links.Length)
            .Where(slot => worths[slot] > 0)
            .OrderByDescending(slot => worths[slot]);
        return Options.AllOrNothing ? AllOrNothing.Round(Budget, worths) : Budget.Fill(order, share);
    }

    private Damage LossesOnly(IEnumerable<LinkDamage> damage) =>
        Damage.Of(Model.Network, damage.Where(entry => entry.CapacityLeft < Model.Network.Links[entry.Link].Capacity));
}
