using System.CommandLine;
using NetResilience.Analyses.Calibration;

namespace NetResilience.Cli.Commands;

/// <summary>The options that say what is learnt, and from which generated observations.</summary>
/// <param name="defaultBounds">Completes "Default: …".</param>
internal sealed class LearningOptions(string defaultBounds)
{
    public Option<CostForm?> Cost { get; } =
        OptionOf.Choice<CostForm>(
            "--cost",
            "Learns the slope of linear costs, or α of BPR costs. Default: the network's form."
        );

    public Option<(double Low, double High)?> Bounds { get; } =
        Range("--bounds", $"The range of every link's parameter. Default: {defaultBounds}.");

    public Option<double?> Volume { get; } =
        OptionOf.Positive("--volume", "V", "The trips of an observation with one pair. Default: the median capacity.");

    public Option<double?> Noise { get; } =
        OptionOf.ShareBelowOne(
            "--noise",
            "SHARE",
            "In generated observations, drivers misjudge each link's time by up to this share. Default: 0."
        );

    public Option[] All => [Cost, Bounds, Volume, Noise];

    public static Option<(double Low, double High)?> Range(string name, string description) =>
        OptionOf.Parsed<(double, double)>(
            name,
            "LOW,HIGH",
            description,
            "two numbers from 0 to 1e15, in rising order",
            text =>
                ModelOptions.Numbers(text, ',') is [>= 0 and double low, <= 1e15 and double high] && low < high
                    ? (low + 0.0, high)
                    : null
        );
}
