using NetResilience.Jobs.Running;

namespace NetResilience.Jobs.Campaigns;

/// <summary>One value of a key of a campaign file.</summary>
/// <param name="Key">A field's name, or one of the constants here.</param>
internal sealed record Setting(string Key, JobValue Value, int Line)
{
    public const string Analysis = "analysis";
    public const string Network = "network";
    public const string Seed = "seed";
    public const string TimeLimit = "time-limit";

    /// <summary>True for <c>false</c>, which leaves the option out.</summary>
    public bool IsOff => Value.Kind == JobValueKind.False;

    /// <summary>Null for <c>true</c> and <c>false</c>.</summary>
    public string? Text => Value.Kind is JobValueKind.True or JobValueKind.False ? null : Value.Text;

    public string Argument => JobRecord.Argument(Key, Value);
}

/// <summary>A key and its values, each of which makes its own jobs. It has no value if none could be read.</summary>
internal sealed record Axis(string Key, int Line, IReadOnlyList<Setting> Values);

/// <summary>A <c>[[jobs]]</c> table with the keys that it inherits, or the top of a file that has none.</summary>
internal sealed record Block(int? Line, IReadOnlyList<Axis> Axes)
{
    public Axis? Find(string key) => Axes.FirstOrDefault(axis => axis.Key == key);
}
