using NetResilience.Networks;

namespace NetResilience.Cluster;

/// <summary>The cluster cannot be reached, joined or kept. The message is complete and needs no stack trace.</summary>
public class ClusterException(string message, Exception? cause = null) : Exception(message, cause)
{
    internal ClusterException(FieldText text, Exception? cause = null)
        : this(text.ToString(), cause) => Text = text;

    /// <summary>The message, for a front end to spell its fields.</summary>
    public FieldText Text { get; } = FieldText.Plain(message);
}

/// <summary>An operator cancelled the job.</summary>
public sealed class JobCancelledException() : ClusterException("the job was cancelled with 'netres cluster cancel'");
