using System.Globalization;
using System.Text.RegularExpressions;
using NetResilience.Assignment;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Analyses;

/// <summary>The networks that need no file.</summary>
public static partial class BuiltInNetworks
{
    public const string Names =
        "braess, nguyen-dupuis, grid-N, grid-Nh, allen-grid, allen-nguyen-dupuis, iowa (a stand-in)";

    /// <summary>
    /// The network of that name, or null. <c>grid-6</c> has 6 × 6 nodes and is drawn from
    /// <paramref name="seed"/>; <c>grid-6h</c> is heavily congested; <c>grid-6-3</c> always has seed 3.
    /// </summary>
    /// <exception cref="InputException">The grid's size is out of range.</exception>
    public static TrafficModel? Find(string name, long seed = 1)
    {
        Match grid = GridName().Match(name);
        if (!grid.Success)
        {
            return name switch
            {
                "braess" => ClassicNetworks.Braess(),
                "nguyen-dupuis" => ClassicNetworks.NguyenDupuis(),
                ProtectionNetworks.GridName => ProtectionNetworks.Grid(),
                ProtectionNetworks.NguyenDupuisName => ProtectionNetworks.NguyenDupuis(),
                IowaStandIn.Name => IowaStandIn.Model(),
                _ => null,
            };
        }

        int side = int.Parse(grid.Groups["side"].ValueSpan, CultureInfo.InvariantCulture);
        if (side is < SquareGrid.SmallestSide or > SquareGrid.LargestSide)
        {
            throw new InputException(
                $"{name}: a grid has {SquareGrid.SmallestSide} to {SquareGrid.LargestSide} nodes a side"
            );
        }

        Group pinnedSeed = grid.Groups["seed"];
        if (pinnedSeed.Success)
            seed = long.Parse(pinnedSeed.ValueSpan, CultureInfo.InvariantCulture);
        TrafficModel model = SquareGrid.Generate(side, seed);
        return ScaleDown(model, heavy: grid.Groups["heavy"].Success);
    }

    /// <summary>True if <see cref="Find"/> draws this network from its seed argument.</summary>
    public static bool TakesSeed(string name)
    {
        Match grid = GridName().Match(name);
        return grid.Success && !grid.Groups["seed"].Success;
    }

    /// <summary>
    /// Cuts demand by a tenth at a time until mean and greatest volume / capacity are at most 0.8 and
    /// 1.5, or 1.2 and 2.5 if <paramref name="heavy"/> (Starita and Scaparra 2020, Algorithm 3).
    /// </summary>
    public static TrafficModel ScaleDown(TrafficModel model, bool heavy)
    {
        double meanLimit = heavy ? 1.2 : 0.8;
        double greatestLimit = heavy ? 2.5 : 1.5;
        bool Fits(double[] loads, double margin) =>
            loads.Average() <= margin * meanLimit && loads.Max() <= margin * greatestLimit;

        for (double scale = 1; ; scale *= 0.9)
        {
            TrafficModel scaled = model.With(model.Demand.Scale(scale));

            // A rough solve rejects the first scales, which are far too congested and slow to solve.
            double[] roughLoads = SolveLoads(scaled, gap: 1e-2);
            if (!Fits(roughLoads, margin: 1.5))
                continue;
            double[] loads = SolveLoads(scaled, gap: 1e-8);
            if (Fits(loads, margin: 1))
                return scaled;
        }
    }

    // Each link's volume / capacity at equilibrium.
    private static double[] SolveLoads(TrafficModel model, double gap)
    {
        var flows = Equilibrium.Solve(model, new StoppingRule(gap)).Flows;
        return [.. flows.Zip(model.Network.Links, (flow, link) => flow == 0 ? 0 : flow / link.Capacity)];
    }

    [GeneratedRegex("^grid-(?<side>[0-9]{1,6})(?<heavy>h)?(-(?<seed>[0-9]{1,18}))?$")]
    private static partial Regex GridName();
}
