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
        if (GridName().Match(name) is not { Success: true } grid)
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

        TrafficModel model = SquareGrid.Generate(
            side,
            grid.Groups["seed"] is { Success: true } pinned
                ? long.Parse(pinned.ValueSpan, CultureInfo.InvariantCulture)
                : seed
        );
        return ScaleDown(model, heavy: grid.Groups["heavy"].Success);
    }

    /// <summary>True if <see cref="Find"/> draws this network from its seed argument.</summary>
    public static bool TakesSeed(string name) =>
        GridName().Match(name) is { Success: true } grid && !grid.Groups["seed"].Success;

    /// <summary>
    /// Cuts demand by a tenth at a time until mean and greatest volume / capacity are at most 0.8 and
    /// 1.5, or 1.2 and 2.5 if <paramref name="heavy"/> (Starita and Scaparra 2020, Algorithm 3).
    /// </summary>
    public static TrafficModel ScaleDown(TrafficModel model, bool heavy)
    {
        (double meanLimit, double greatestLimit) = heavy ? (1.2, 2.5) : (0.8, 1.5);
        for (double scale = 1; ; scale *= 0.9)
        {
            TrafficModel scaled = model.With(model.Demand.Scale(scale));
            bool Fits(double gap, double margin)
            {
                double[] loads =
                [
                    .. Equilibrium
                        .Solve(scaled, new StoppingRule(gap))
                        .Flows.Zip(model.Network.Links, (flow, link) => flow == 0 ? 0 : flow / link.Capacity),
                ];
                return loads.Average() <= margin * meanLimit && loads.Max() <= margin * greatestLimit;
            }

            // A rough solve turns away the first scales, which are far too congested and slow to solve.
            if (Fits(gap: 1e-2, margin: 1.5) && Fits(gap: 1e-8, margin: 1))
                return scaled;
        }
    }

    [GeneratedRegex("^grid-(?<side>[0-9]{1,6})(?<heavy>h)?(-(?<seed>[0-9]{1,18}))?$")]
    private static partial Regex GridName();
}
