namespace NetResilience.Analyses.Work;

/// <summary>A task failed for good, and its job with it. The message names the task and the cause.</summary>
public sealed class TaskFailedException(string message, Exception? cause = null) : Exception(message, cause);
