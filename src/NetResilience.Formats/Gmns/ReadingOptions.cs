using NetResilience.Formats.Tables;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>
/// What a user says of a network's tables, which wins over what they say or imply. Null says nothing.
/// </summary>
internal sealed record ReadingOptions(ColumnChoices Columns)
{
    public LengthUnit? Length { get; init; }

    public SpeedUnit? Speed { get; init; }

    public TimeUnit? Time { get; init; }

    public CapacityBasis? Capacity { get; init; }

    /// <summary>False if tolls steer no driver, so that a faulty one need not stop the run.</summary>
    public bool NeedsTolls { get; init; }

    /// <summary>As <see cref="NeedsTolls"/>, for lengths that give no time.</summary>
    public bool NeedsLengths { get; init; }

    public static void WarnOfIdle(string option, string reason, string path, InputLog log) =>
        log.Warn(path, null, $"{new FieldName(option)} changes nothing here: {reason}");
}
