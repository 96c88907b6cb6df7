using MemoryPack;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>A disruption, and the objective that it gives under one plan.</summary>
[MemoryPackable]
internal sealed partial record EvaluatedDisruption(int[] Lost, double Objective);

/// <summary>The worst disruptions that a task found for a plan, and the cuts that it gathered on the way.</summary>
/// <param name="Converged">False if an equilibrium stopped short of its gap.</param>
[MemoryPackable]
internal sealed partial record SubproblemResult(
    EvaluatedDisruption[] Disruptions,
    BendersCut[] Cuts,
    int Solves,
    bool Converged
);
