using Akka.Configuration;
using NetResilience.Networks;

namespace NetResilience.Cluster.Hosting;

/// <summary>Reads a user's HOCON file.</summary>
internal static class ConfigFile
{
    /// <exception cref="InputException">
    /// The file cannot be read, or has a setting that is unknown or out of range.
    /// </exception>
    public static (Config Config, Tuning Tuning) Read(string path)
    {
        if (!File.Exists(path))
            throw new InputException(path, null, "no such file");
        string[] lines = [];

        // The key that a fault is reported against.
        string? key = null;
        try
        {
            lines = File.ReadAllLines(path);
            Config config = ConfigurationFactory.ParseString(string.Join('\n', lines));
            key = Keys(config).FirstOrDefault(section => section is not ("netres" or "akka"));
            if (key is not null)
                throw new FormatException("the sections are netres and akka");
            var tuning = new Tuning();
            Config own = config.GetConfig("netres") ?? Config.Empty;
            foreach (string name in Keys(own))
            {
                key = name;
                tuning = Apply(tuning, own, name);
            }

            return (config, tuning);
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            // The HOCON parser throws many types, plain Exception among them, and keeps no line numbers.
            if (key is null)
                throw new InputException(path, null, $"not readable as HOCON: {cause.Message}");
            throw new InputException(path, LineOf(key, lines), $"{key}: {cause.Message}");
        }
    }

    // The first line, counted from 1, that has the key outside a comment.
    private static int? LineOf(string key, string[] lines)
    {
        int index = Array.FindIndex(lines, text => text.Split('#')[0].Contains(key, StringComparison.Ordinal));
        return index < 0 ? null : index + 1;
    }

    private static IEnumerable<string> Keys(Config config) =>
        config.IsEmpty ? [] : config.AsEnumerable().Select(entry => entry.Key);

    private static Tuning Apply(Tuning tuning, Config section, string key) =>
        key switch
        {
            "node-silence" => tuning with { NodeSilence = ReadSilence(section, key) },
            "head-silence" => tuning with { HeadSilence = ReadSilence(section, key) },
            "cache-size" => tuning with { CacheBytes = ReadSize(section, key) },
            _ => throw new FormatException("the netres settings are node-silence, head-silence and cache-size"),
        };

    private static TimeSpan ReadSilence(Config section, string key)
    {
        TimeSpan time = section.GetTimeSpan(key, allowInfinite: false);
        if (time < TimeSpan.FromSeconds(2) || time > TimeSpan.FromDays(1))
            throw new FormatException("must be from 2s to 1d");
        return time;
    }

    private static long ReadSize(Config section, string key)
    {
        long? bytes = section.GetByteSize(key);
        if (bytes is null or < 0)
            throw new FormatException("must be a size such as 4GiB");
        return bytes.Value;
    }
}
