using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>Notices capacities that are far too small for the trips, as where either is in another unit.</summary>
internal static class OverloadCheck
{
    // With the usual BPR function, a link at ten times its capacity takes 1,500 times as long.
    private const double Overload = 10;
    private const double Slowdown = 100;

    public static void Warn(Network network, Demand demand, string path, InputLog log)
    {
        double[] departures = new double[network.Nodes.Length];
        double[] capacities = new double[network.Nodes.Length];
        foreach (TripPair pair in demand.Pairs)
            departures[pair.Origin] += pair.Volume;
        foreach (Link link in network.Links)
            capacities[link.From] += link.Capacity;

        // Some networks give every link a token capacity, and a delay function that makes up for it.
        bool[] hasFreeExit = new bool[network.Nodes.Length];
        foreach (Link link in network.Links.Where(link => !link.IsClosed && departures[link.From] > 0))
        {
            double ratio = departures[link.From] / capacities[link.From];
            hasFreeExit[link.From] |=
                ratio < Overload || link.Delay.TravelTime(ratio, 1) <= Slowdown * link.Delay.FreeFlowTime;
        }

        int[] jammed =
        [
            .. Enumerable
                .Range(0, departures.Length)
                .Where(node => departures[node] > 0 && capacities[node] > 0 && !hasFreeExit[node]),
        ];
        double trips = jammed.Sum(node => departures[node]);
        if (2 * trips <= demand.TotalVolume)
            return;
        string ratioOfAll = Wording.Figure(trips / jammed.Sum(node => capacities[node]));
        log.Warn(
            path,
            null,
            $"implausible capacities: most trips leave zones whose links carry {ratioOfAll} times their "
                + $"capacity; capacities may be in thousands, or trips of a longer period, which "
                + $"{new FieldName("demand-scale")} can scale"
        );
    }
}
