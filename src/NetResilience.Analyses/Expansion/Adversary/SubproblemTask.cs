using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

internal enum SubproblemMethod
{
    /// <summary>Reports two disruptions: by volume / capacity, and by congestion index.</summary>
    Rankings,

    Paper,

    /// <summary>Evaluates the given disruptions, and runs dual ascent from the worst.</summary>
    Replay,

    /// <summary>Iterated dual ascent from the given disruption, or else from a random one.</summary>
    IteratedAscent,
}

/// <summary>One heuristic solve of the adversary's subproblem: the worst disruption of a plan.</summary>
/// <param name="Added">Lanes by link. Fractions are allowed, for the sake of their cuts.</param>
[MemoryPackable]
internal sealed partial record SubproblemTask(
    AdversaryProblem Adversary,
    double[] Added,
    SubproblemMethod Method,
    int[][] Given,
    long Seed = 0,
    long Stream = 0
)
{
    private const int Perturbations = 10;

    public static TaskKind<SubproblemTask, SubproblemResult> Kind { get; } =
        new("expansion-attack/1", (task, context) => task.Run(context));

    private SubproblemResult Run(WorkContext context)
    {
        using var evaluator = new DisruptionEvaluator(Adversary, Added, context);
        DisruptedTraffic[] found = Method switch
        {
            SubproblemMethod.Rankings => PaperSearch.Rankings(evaluator),
            SubproblemMethod.Paper => [PaperSearch.Run(evaluator)],
            SubproblemMethod.Replay => [Replay(evaluator)],
            _ => [IteratedAscent(evaluator)],
        };
        return evaluator.Report(found);
    }

    private DisruptedTraffic Replay(DisruptionEvaluator evaluator)
    {
        DisruptedTraffic worst = Given.Select(evaluator.Evaluate).MaxBy(disrupted => disrupted.Objective)!;
        return new DualAscent(evaluator).Ascend(worst);
    }

    private DisruptedTraffic IteratedAscent(DisruptionEvaluator evaluator)
    {
        var ascent = new DualAscent(evaluator);
        var random = new SeededRandom(Seed, Stream);
        DisruptedTraffic start = Given is [int[] given] ? evaluator.Evaluate(given) : ascent.RandomStart(random);
        return ascent.Iterate(start, Perturbations, random);
    }
}
