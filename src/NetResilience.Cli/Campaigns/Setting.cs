namespace NetResilience.Cli.Campaigns;

/// <summary>One value of a key of a campaign file.</summary>
/// <param name="Key">An option's name without its dashes, or one of the constants here.</param>
/// <param name="Text">As a command line would give it; null for <c>true</c> and <c>false</c>.</param>
/// <param name="IsOff">True for <c>false</c>, which leaves the option out.</param>
internal sealed record Setting(string Key, string? Text, int Line, bool IsOff = false)
{
    public const string Analysis = "analysis";
    public const string Network = "network";
    public const string Seed = "seed";
    public const string TimeLimit = "time-limit";

    public string OptionName => $"--{Key}";

    public string Argument => Text is null ? OptionName : $"{OptionName}={Text}";
}

/// <summary>A key and its values, each of which makes its own jobs. It has no value if none could be read.</summary>
internal sealed record Axis(string Key, int Line, IReadOnlyList<Setting> Values);

/// <summary>A <c>[[jobs]]</c> table with the keys that it inherits, or the top of a file that has none.</summary>
internal sealed record Block(int? Line, IReadOnlyList<Axis> Axes)
{
    public Axis? Find(string key) => Axes.FirstOrDefault(axis => axis.Key == key);
}
