using NetResilience.Cluster;
using NetResilience.Jobs.Fields;
using NetResilience.Networks;

namespace NetResilience.Jobs.Running;

/// <summary>The fields behind <see cref="RunSettings"/>.</summary>
internal static class RunFields
{
    public const int MostThreads = 4096;

    public static readonly JobField<string?> Out = Field.Text(
        "out",
        "DIR",
        $"The output folder. Default: a folder named after the job, in {RunSettings.ResultsFolder}."
    );
    public static readonly JobField<bool> Overwrite = Field.Flag(
        "overwrite",
        "Replaces whatever job the output folder holds."
    );
    public static readonly JobField<double?> TimeLimit = Field.Number(
        "time-limit",
        "SECONDS",
        "Stops early with the best result so far.",
        "above 0 and at most 4000000",
        seconds => seconds is > 0 and <= 4e6
    );
    public static readonly JobField<bool> Json = Field.Flag("json", "Prints result.json instead of the summary.");
    public static readonly JobField<double?> Wait = Field.Number(
        "wait",
        "SECONDS",
        "How long to keep calling a head that is not there yet. Default: 5.",
        "from 0 to 1000000",
        seconds => seconds is >= 0 and <= 1e6
    );

    private static readonly JobField<int?> Threads = Field.Count(
        "threads",
        "The most threads to solve on. Default: one a core.",
        most: MostThreads
    );
    private static readonly JobField<Endpoint?> Head = Address(
        "cluster",
        "Solves on the cluster with this head, not in this process."
    );
    private static readonly JobField<string?> Tls = Field.Text(
        "tls",
        "FILE",
        "This process's certificate, from 'netres cluster certs'."
    );
    private static readonly JobField<bool> Insecure = Field.Flag(
        "insecure",
        "Allows addresses beyond loopback without `tls`."
    );
    private static readonly JobField<string?> Config = Field.Text("config", "FILE", "Cluster settings in HOCON.");

    /// <summary>Those behind <see cref="ConnectionOptions"/>.</summary>
    public static JobField[] Connection => [Tls, Insecure, Config, Wait];

    /// <summary>Those that say where the tasks run.</summary>
    public static JobField[] Workers => [Threads, Head, .. Connection];

    public static JobField[] All => [Out, Overwrite, TimeLimit, Json, .. Workers];

    public static bool Includes(string name) => Array.Exists(All, setting => setting.Name == name);

    public static JobField<Endpoint?> Address(string name, string description) =>
        Field.Parsed(name, "HOST:PORT", description, "HOST:PORT", Endpoint.TryParse);

    public static RunSettings Read(FieldValues values)
    {
        if (values.Has(Head))
            values.Refuse(Threads, "with `cluster`: each node has its own");
        else
            values.RefuseAny(Connection, "without `cluster`");
        if (values.Get(Out) is "")
            throw new InputException(FieldText.Marked("`out` needs a folder"));

        return new RunSettings
        {
            Folder = values.Get(Out),
            Overwrite = values.Get(Overwrite),
            Threads = values.Get(Threads) ?? Environment.ProcessorCount,
            TimeLimit = values.Get(TimeLimit) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Head = values.Get(Head),
            Connection = ReadConnection(values),
        };
    }

    public static ConnectionOptions ReadConnection(FieldValues values)
    {
        if (values.Has(Tls))
            values.Refuse(Insecure, "together with `tls`");
        var options = new ConnectionOptions
        {
            CertificateFile = values.Get(Tls),
            Insecure = values.Get(Insecure),
            ConfigFile = values.Get(Config),
        };
        return values.Get(Wait) is { } seconds ? options with { Wait = TimeSpan.FromSeconds(seconds) } : options;
    }
}
