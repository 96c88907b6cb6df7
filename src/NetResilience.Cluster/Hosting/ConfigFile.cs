using Akka.Configuration;
using NetResilience.Networks;

namespace NetResilience.Cluster.Hosting;

/// <summary>Reads a user's HOCON file.</summary>
internal static class ConfigFile
{
    /// <exception cref="InputException">The file cannot be read, or has a setting that is unknown or out of range.</exception>
    public static (Config Config, Tuning Tuning) Read(string path)
    {
        if (!File.Exists(path))
            throw new InputException(path, null, "no such file");
        string[] lines = [];
        string? key = null;
        try
        {
            lines = File.ReadAllLines(path);
            Config config = ConfigurationFactory.ParseString(string.Join('\n', lines));
            if ((key = Keys(config).FirstOrDefault(section => section is not ("netres" or "akka"))) is not null)
                throw new FormatException("the sections are netres and akka");
            var tuning = new Tuning();
            Config own = config.GetConfig("netres") ?? Config.Empty;
            foreach (string name in Keys(own))
                tuning = Apply(tuning, own, key = name);
            return (config, tuning);
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            // The HOCON parser throws many types, plain Exception among them, and keeps no line numbers.
            int line = key is null
                ? -1
                : Array.FindIndex(lines, text => text.Split('#')[0].Contains(key, StringComparison.Ordinal));
            throw new InputException(
                path,
                line < 0 ? null : line + 1,
                key is null ? $"not readable as HOCON: {cause.Message}" : $"{key}: {cause.Message}"
            );
        }
    }

    private static IEnumerable<string> Keys(Config config) =>
        config.IsEmpty ? [] : config.AsEnumerable().Select(entry => entry.Key);

    private static Tuning Apply(Tuning tuning, Config section, string key)
    {
        TimeSpan Silence() =>
            section.GetTimeSpan(key, allowInfinite: false) is var time
            && time >= TimeSpan.FromSeconds(2)
            && time <= TimeSpan.FromDays(1)
                ? time
                : throw new FormatException("must be from 2s to 1d");
        return key switch
        {
            "node-silence" => tuning with { NodeSilence = Silence() },
            "head-silence" => tuning with { HeadSilence = Silence() },
            "cache-size" => tuning with
            {
                CacheBytes = section.GetByteSize(key) is >= 0 and long bytes
                    ? bytes
                    : throw new FormatException("must be a size such as 4GiB"),
            },
            _ => throw new FormatException("the netres settings are node-silence, head-silence and cache-size"),
        };
    }
}
