using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>
/// Climbs by turns: the duals of a disruption, then the worst disruption for those duals. The block
/// objective is convex, so no turn loses. A link with room to spare has no dual, so a climb never tries it; kicks do.
/// </summary>
internal sealed class DualAscent(Probe probe)
{
    private const int MostKickedLinks = 6;

    private readonly Threat _threat = probe.Threat;

    public Trial Climb(Trial current)
    {
        while (probe.Try(Follow(current)) is var next && next.IsWorseThan(current))
            current = next;
        return current;
    }

    /// <summary>Disrupts at random, and by preference where it would hurt if nobody rerouted.</summary>
    public Trial RandomStart(SeededRandom random) =>
        probe.Try(_threat.Take(Shuffle(Harms(probe.Try(_threat.Least)), random)));

    public Trial Search(Trial start, int kicks, SeededRandom random)
    {
        Trial best = Climb(start);
        for (int kick = 0; kick < kicks; kick++)
        {
            Trial landing = Climb(probe.Try(Follow(probe.Try(Kick(best, random)))));
            if (landing.IsWorseThan(best))
                best = landing;
        }

        return best;
    }

    // A random order in which a link comes early in proportion to its weight.
    private static IEnumerable<int> Shuffle(double[] weights, SeededRandom random) =>
        Threat.ByScore(
            Array.ConvertAll(weights, weight => weight > 0 ? weight / -PortableMath.Log(random.NextDouble()) : 0)
        );

    private int[] Follow(Trial trial)
    {
        IEnumerable<int> Order()
        {
            foreach (int link in Threat.ByScore(probe.LaneValues(trial)))
                yield return link;
            foreach (int link in Threat.ByScore(Harms(trial)).Concat(Threat.ByScore(trial.Traffic.Flows)))
                yield return link;
        }

        return _threat.Take(Order());
    }

    // By link, what a step costs on the way from the least loss to the most, if its flow stays.
    private double[] Harms(Trial trial) =>
        [
            .. trial.Traffic.Flows.Select(
                (flow, link) =>
                    _threat.Most[link] > _threat.Least[link]
                        ? (
                            probe.LinkTime(link, flow, _threat.Most[link])
                            - probe.LinkTime(link, flow, _threat.Least[link])
                        ) / (_threat.Most[link] - _threat.Least[link])
                        : 0
            ),
        ];

    // Spares a few disrupted links and hits a few others, even beyond the limit: the duals then say which deserve to stay.
    private int[] Kick(Trial trial, SeededRandom random)
    {
        int[] lost = [.. trial.Lost];
        double[] values = probe.LaneValues(trial),
            harms = Harms(trial);
        double[] weakness =
        [
            .. values.Select((value, link) => lost[link] > _threat.Least[link] ? 1 / (value + double.Epsilon) : 0),
        ];
        double[] promise =
        [
            .. harms.Select(
                (harm, link) => lost[link] < _threat.Most[link] ? Math.Sqrt(harm + 1e-6 * trial.Traffic.Flows[link]) : 0
            ),
        ];
        foreach (int link in Shuffle(weakness, random).Take(random.Next(MostKickedLinks / 2 + 1)))
            lost[link] = _threat.Least[link];
        foreach (
            int link in Shuffle(promise, random)
                .Take(1 + random.Next(MostKickedLinks))
                .SelectMany(link => WithBypasses(link, random))
        )
        {
            lost[link] = _threat.Most[link];
        }

        return lost;
    }

    // Links that leave one node, or enter one, stand in for each other, and may hurt only together.
    private IEnumerable<int> WithBypasses(int link, SeededRandom random)
    {
        Network network = probe.Model.Network;
        IEnumerable<int> all = Enumerable.Range(0, network.Links.Length);
        return random.Next(4) switch
        {
            0 => all.Where(other => network.Links[other].From == network.Links[link].From),
            1 => all.Where(other => network.Links[other].To == network.Links[link].To),
            _ => [link],
        };
    }
}
