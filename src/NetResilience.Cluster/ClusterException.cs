namespace NetResilience.Cluster;

/// <summary>The cluster cannot be reached, joined or kept. The message is complete and needs no stack trace.</summary>
public class ClusterException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>An operator cancelled the job.</summary>
public sealed class JobCancelledException() : ClusterException("the job was cancelled with 'netres cluster cancel'");
