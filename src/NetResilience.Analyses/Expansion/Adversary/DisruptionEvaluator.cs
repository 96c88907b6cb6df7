using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>A disruption with its traffic.</summary>
internal sealed record DisruptedTraffic(int[] Lost, Traffic Traffic)
{
    /// <summary>Objectives that differ by a smaller share are the same.</summary>
    public const double Noise = 1e-11;

    public double Objective => Traffic.Objective;

    public bool IsWorseThan(DisruptedTraffic other) => Objective > other.Objective * (1 + Noise);
}

/// <summary>Evaluates disruptions of one plan for the length of a task, and keeps the cuts that they give.</summary>
internal sealed class DisruptionEvaluator(AdversaryProblem adversary, double[] added, WorkContext context) : IDisposable
{
    private readonly ILowerLevel _level = ILowerLevel.Of(adversary.Flow, adversary.Settings, context);
    private readonly Dictionary<int[], DisruptedTraffic> _evaluated = new(SequenceEquality.Comparer);
    private readonly List<BendersCut> _cuts = [];
    private int _solves;
    private bool _converged = true;

    public AdversaryProblem Adversary => adversary;

    public TrafficModel Model => context.Model;

    public double[] Added => added;

    // An LP has its duals at hand. Under equilibrium a cut takes another solve, so only reported disruptions get one.
    private bool CutsComeFree => adversary.Flow == FlowModel.Blocks;

    public double Capacity(int link, int lost) => adversary.Capacity(Model.Network, link, added[link], lost);

    public double LinkTime(int link, double flow, int lost) => _level.LinkTime(link, flow, Capacity(link, lost));

    /// <summary>Solves each disruption once. It may exceed the limit: its cut holds all the same.</summary>
    public DisruptedTraffic Evaluate(int[] lost)
    {
        if (_evaluated.TryGetValue(lost, out DisruptedTraffic? known))
            return known;
        DisruptedTraffic disrupted = EvaluateWithoutCut(lost);
        _evaluated[lost] = disrupted;
        if (CutsComeFree)
            AddCut(lost);
        return disrupted;
    }

    public DisruptedTraffic EvaluateWithoutCut(int[] lost)
    {
        Traffic traffic = _level.Solve(adversary.Capacities(Model.Network, added, lost));
        _solves++;
        _converged &= traffic.Converged;
        return new DisruptedTraffic(lost, traffic);
    }

    /// <summary>By link, what the loss of a lane costs at the margin.</summary>
    public double[] LaneValues(DisruptedTraffic disrupted) =>
        [.. disrupted.Traffic.CapacityValues.Select((value, link) => value * adversary.LaneCapacity[link])];

    /// <summary>The task's result, with a cut for each of these disruptions.</summary>
    public SubproblemResult Report(DisruptedTraffic[] found)
    {
        foreach (DisruptedTraffic disrupted in found)
        {
            bool hasCut = CutsComeFree && _evaluated.ContainsKey(disrupted.Lost);
            if (!hasCut)
                AddCut(disrupted.Lost);
        }

        EvaluatedDisruption[] disruptions = Array.ConvertAll(found, disrupted => new EvaluatedDisruption(
            disrupted.Lost,
            disrupted.Objective
        ));
        return new SubproblemResult(disruptions, [.. _cuts], _solves, _converged);
    }

    public void Dispose() => _level.Dispose();

    private void AddCut(int[] lost)
    {
        DualBound dualBound = _level.DualBoundAt(adversary.Capacities(Model.Network, added, lost));
        _cuts.Add(BendersCut.Of(dualBound, adversary, Model.Network));
    }
}
