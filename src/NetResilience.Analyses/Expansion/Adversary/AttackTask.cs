using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

internal enum Tactic
{
    /// <summary>Reports two blows: by volume / capacity, and by congestion index. The others report their worst.</summary>
    Rankings,

    Paper,

    /// <summary>Tries the given disruptions, and climbs from the worst.</summary>
    Replay,

    /// <summary>Climbs and kicks from the given disruption, or else from a random one.</summary>
    Search,
}

/// <summary>One try at the worst disruption of a plan.</summary>
/// <param name="Added">Lanes by link. Fractions are allowed, for the sake of their cuts.</param>
[MemoryPackable]
internal sealed partial record AttackTask(
    Threat Threat,
    double[] Added,
    Tactic Tactic,
    int[][] Given,
    long Seed = 0,
    long Stream = 0
)
{
    private const int Kicks = 10;

    public static TaskKind<AttackTask, Findings> Kind { get; } =
        new("expansion-attack/1", (task, context) => task.Run(context));

    private Findings Run(WorkContext context)
    {
        using var probe = new Probe(Threat, Added, context);
        var ascent = new DualAscent(probe);
        var random = new SeededRandom(Seed, Stream);
        return Tactic switch
        {
            Tactic.Rankings => probe.Report(PaperSearch.Rankings(probe)),
            Tactic.Paper => probe.Report(PaperSearch.Run(probe)),
            Tactic.Replay => probe.Report(ascent.Climb(Given.Select(probe.Try).MaxBy(trial => trial.Objective)!)),
            _ => probe.Report(
                ascent.Search(Given is [int[] start] ? probe.Try(start) : ascent.RandomStart(random), Kicks, random)
            ),
        };
    }
}
