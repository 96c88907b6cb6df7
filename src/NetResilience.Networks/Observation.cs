using System.Collections.Immutable;

namespace NetResilience.Networks;

/// <summary>The flow that was counted on every link, and the trips that caused it.</summary>
public sealed record Observation(string Name, Demand Demand, ImmutableArray<double> Flows);
