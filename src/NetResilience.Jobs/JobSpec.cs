using NetResilience.Jobs.Fields;
using NetResilience.Networks;

namespace NetResilience.Jobs;

/// <summary>
/// A job as data: an analysis, its inputs and its options. The command line, a campaign, a resume and a C# caller all
/// make one, and <see cref="JobRunner"/> runs it. It says nothing of where or for how long the job runs.
/// </summary>
/// <param name="analysis">A name in the <see cref="AnalysisRegistry"/>, such as <c>interdict</c>.</param>
public sealed class JobSpec(string analysis)
{
    /// <summary>Of the JSON document. It rises only if a member changes its meaning.</summary>
    public const int FormatVersion = 1;

    /// <param name="network">A file or a folder, or the name of a built-in or public network.</param>
    public JobSpec(string analysis, string network)
        : this(analysis) => Inputs["network"] = network;

    public string Analysis => analysis;

    /// <summary>The network and the files, by the names of the command's options without their dashes.</summary>
    public IDictionary<string, string> Inputs { get; } = new Dictionary<string, string>();

    /// <summary>All other options, named likewise.</summary>
    public IDictionary<string, JobValue> Options { get; } = new Dictionary<string, JobValue>();

    /// <summary>The folder that relative paths start from; null for the current one.</summary>
    public string? Directory { get; init; }

    /// <summary>Where the document has each field; null unless the job was read from a file.</summary>
    internal DocumentLines? Lines { get; init; }

    /// <summary>The inputs that a document sets to null. Their names are still checked.</summary>
    internal List<string> InputsLeftOut { get; } = [];

    /// <summary>Reads a job document. Its relative paths start from its own folder.</summary>
    /// <exception cref="InputException">The file is no job document, or is from a later release.</exception>
    public static JobSpec Read(string path) => JobDocument.Read(path);

    /// <summary>The document that <see cref="Read"/> and <c>netres run</c> take.</summary>
    public string ToJson() => JobDocument.Of(this).ToJson();

    /// <summary>Puts a value among the inputs or the options, whichever its field belongs to.</summary>
    /// <param name="field">Null if there is none of that name, which reading the job will report.</param>
    internal void Set(string name, JobField? field, JobValue value)
    {
        if (field is { IsInput: true })
            Inputs[name] = value.Text;
        else
            Options[name] = value;
    }
}
