using MemoryPack;
using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>A disruption, and the objective that it gives under one plan.</summary>
[MemoryPackable]
internal sealed partial record Blow(int[] Lost, double Objective);

/// <summary>What a task has learnt about a plan.</summary>
/// <param name="Converged">False if an equilibrium stopped short of its gap.</param>
[MemoryPackable]
internal sealed partial record Findings(Blow[] Blows, Cut[] Cuts, int Solves, bool Converged);

/// <summary>A disruption with its traffic.</summary>
internal sealed record Trial(int[] Lost, Traffic Traffic)
{
    /// <summary>Objectives that differ by a smaller share are the same.</summary>
    public const double Noise = 1e-11;

    public double Objective => Traffic.Objective;

    public bool IsWorseThan(Trial other) => Objective > other.Objective * (1 + Noise);
}

/// <summary>Tries disruptions on one plan for the length of a task, and keeps the cuts that they give.</summary>
internal sealed class Probe(Threat threat, double[] added, WorkContext context) : IDisposable
{
    private readonly ILowerLevel _level = ILowerLevel.Of(threat.Flow, threat.Settings, context);
    private readonly Dictionary<int[], Trial> _trials = new(SequenceEquality.Comparer);
    private readonly List<Cut> _cuts = [];
    private int _solves;
    private bool _converged = true;

    public Threat Threat => threat;

    public TrafficModel Model => context.Model;

    public double[] Added => added;

    public double Capacity(int link, int lost) => threat.Capacity(Model.Network, link, added[link], lost);

    public double LinkTime(int link, double flow, int lost) => _level.LinkTime(link, flow, Capacity(link, lost));

    /// <summary>The disruption may be over the limit: its cut holds all the same.</summary>
    public Trial Try(int[] lost)
    {
        if (_trials.TryGetValue(lost, out Trial? trial))
            return trial;
        trial = _trials[lost] = TryWithoutCut(lost);

        // The duals of an LP come free. Under equilibrium a cut takes another solve, so only reported disruptions get one.
        if (threat.Flow == FlowModel.Blocks)
            AddCut(lost);
        return trial;
    }

    public Trial TryWithoutCut(int[] lost)
    {
        Traffic traffic = _level.Solve(threat.Capacities(Model.Network, added, lost));
        _solves++;
        _converged &= traffic.Converged;
        return new Trial(lost, traffic);
    }

    /// <summary>By link, what the loss of a lane costs at the margin.</summary>
    public double[] LaneValues(Trial trial) =>
        [.. trial.Traffic.CapacityValues.Select((value, link) => value * threat.LaneCapacity[link])];

    public Findings Report(params Trial[] trials)
    {
        foreach (
            Trial trial in trials.Where(trial => threat.Flow != FlowModel.Blocks || !_trials.ContainsKey(trial.Lost))
        )
        {
            AddCut(trial.Lost);
        }

        return new Findings(
            Array.ConvertAll(trials, trial => new Blow(trial.Lost, trial.Objective)),
            [.. _cuts],
            _solves,
            _converged
        );
    }

    public void Dispose() => _level.Dispose();

    private void AddCut(int[] lost) =>
        _cuts.Add(Cut.Of(_level.UnderestimateAt(threat.Capacities(Model.Network, added, lost)), threat, Model.Network));
}
