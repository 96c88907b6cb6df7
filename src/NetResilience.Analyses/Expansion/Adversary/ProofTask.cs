using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>A link's loss, confined to a range of steps.</summary>
internal readonly record struct Confinement(int Link, int Least, int Most);

/// <summary>The disruptions that keep some confinements. None of them gives more than <paramref name="Ceiling"/>.</summary>
[MemoryPackable]
internal sealed partial record Region(Confinement[] Confinements, double Ceiling)
{
    public Region With(int link, int least, int most, double ceiling) =>
        new([.. Confinements, new Confinement(link, least, most)], ceiling);

    /// <summary>The threat within the region, with no link's most beyond what the limit leaves.</summary>
    public Threat Narrow(Threat threat)
    {
        int[] least = [.. threat.Least],
            most = [.. threat.Most];
        foreach (Confinement confinement in Confinements)
            (least[confinement.Link], most[confinement.Link]) = (confinement.Least, confinement.Most);
        long left = threat.Limit - Threat.Total(least);
        return threat with
        {
            Least = least,
            Most = [.. most.Select((steps, link) => (int)Math.Min(steps, least[link] + left))],
        };
    }
}

/// <param name="Open">The parts of the region that are still to be searched. The rest has nothing above the known worst or the findings.</param>
[MemoryPackable]
internal sealed partial record ProofStep(Findings Findings, Region[] Open);

/// <summary>A stretch of the branch and bound that proves a plan's worst disruption.</summary>
/// <param name="Known">The objective of the worst disruption so far.</param>
[MemoryPackable]
internal sealed partial record ProofTask(Threat Threat, double[] Added, Region Region, double Known)
{
    /// <summary>A region is dismissed if its ceiling is within this share of the worst disruption.</summary>
    public const double Tolerance = 1e-8;

    private const int RegionsPerTask = 40;
    private const int EquilibriumRegionsPerTask = 1000;

    public static TaskKind<ProofTask, ProofStep> Kind { get; } =
        new("expansion-proof/1", (task, context) => task.Run(context));

    private static IEnumerable<int> FreeLinks(Threat threat) =>
        Enumerable.Range(0, threat.Most.Length).Where(link => threat.Most[link] > threat.Least[link]);

    private ProofStep Run(WorkContext context)
    {
        using var probe = new Probe(Threat, Added, context);
        using RobustRouting? routing =
            Threat.Flow == FlowModel.Blocks ? new RobustRouting(Threat, Added, context) : null;
        Trial? worst = null;
        double Try(int[] lost)
        {
            if (probe.TryWithoutCut(lost) is var trial && trial.Objective > (worst?.Objective ?? Known))
                worst = trial;
            return worst?.Objective ?? Known;
        }

        var open = new Stack<Region>([Region]);
        for (
            int left = routing is null ? EquilibriumRegionsPerTask : RegionsPerTask;
            left > 0 && open.TryPop(out Region? region);
            left--
        )
        {
            foreach (
                Region part in routing is null
                    ? SplitIntoSteps(region, Try)
                    : SplitIntoVertices(region, routing, worst?.Objective ?? Known, Try)
            )
            {
                open.Push(part);
            }
        }

        return new ProofStep(worst is null ? probe.Report() : probe.Report(worst), [.. open]);
    }

    // At equilibrium the objective is neither convex nor rising in the losses, so every disruption is tried.
    private Region[] SplitIntoSteps(Region region, Func<int[], double> attempt)
    {
        Threat within = region.Narrow(Threat);
        if (FreeLinks(within).FirstOrDefault(-1) is >= 0 and int link)
        {
            return
            [
                .. Enumerable
                    .Range(within.Least[link], within.Most[link] - within.Least[link] + 1)
                    .Select(steps => region.With(link, steps, steps, region.Ceiling)),
            ];
        }

        attempt(within.Least);
        return [];
    }

    // The block objective is convex and rising, so there is a worst case in which all links but one lose their least or their most.
    private Region[] SplitIntoVertices(Region region, RobustRouting routing, double known, Func<int[], double> attempt)
    {
        if (region.Ceiling <= known * (1 + Tolerance))
            return [];
        Threat within = region.Narrow(Threat);
        int between = region
            .Confinements.Where(confinement => confinement.Least < confinement.Most)
            .Select(confinement => confinement.Link)
            .FirstOrDefault(-1);
        int[] free = [.. FreeLinks(within).Where(link => link != between)];
        if (free.Length == 0 || Threat.Total(within.Most) <= Threat.Limit)
        {
            attempt(within.Take(FreeLinks(within)));
            return [];
        }

        (double ceiling, double[] chances, double[] harms) = routing.Solve(within);
        ceiling = Math.Min(ceiling, region.Ceiling);
        if (
            ceiling <= known * (1 + Tolerance)
            || ceiling
                <= attempt(within.Take(FreeLinks(within).OrderByDescending(link => chances[link]))) * (1 + Tolerance)
        )
        {
            return [];
        }

        int chosen = free.MaxBy(link => harms[link] * (0.01 + chances[link] * (1 - chances[link])));
        (int least, int most) = (Threat.Least[chosen], Threat.Most[chosen]);
        var parts = new List<Region> { region.With(chosen, least, least, ceiling) };
        if (between < 0 && most - least > 1)
            parts.Add(region.With(chosen, least + 1, most - 1, ceiling));
        if (within.Most[chosen] == most)
            parts.Add(region.With(chosen, most, most, ceiling));
        return [.. parts];
    }
}
