using System.Text.Json.Nodes;
using NetResilience.Analyses.Work;
using NetResilience.Cli.Commands;

namespace NetResilience.Cli.Jobs;

/// <summary>The work pool of one job.</summary>
internal sealed class JobPool(IWorkPool pool, int threads) : IAsyncDisposable
{
    public IWorkPool Pool => pool;

    public static Task<JobPool> OpenAsync(JobRecord record, RunSettings settings, OutputFolder folder, bool isSingleTask, CancellationToken interruption)
    {
        _ = (record, folder);
        interruption.ThrowIfCancellationRequested();
        int threads = isSingleTask ? 1 : settings.Threads;
        return Task.FromResult(new JobPool(new ThreadWorkPool(threads), threads));
    }

    /// <summary>Adds to <c>run</c> where the work was done.</summary>
    public void Describe(JsonObject run) => run["threads"] = threads;

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
