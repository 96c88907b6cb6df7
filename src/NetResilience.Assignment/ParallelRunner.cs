namespace NetResilience.Assignment;

/// <summary>
/// Runs the parts of a pass on the threads of one solve. Each part writes to its own memory, and the model alone
/// decides how sums are split, so results are bit-identical for any number of threads.
/// </summary>
internal sealed class ParallelRunner(int threadCount)
{
    /// <param name="thread">
    /// An index for scratch space, below <see cref="ThreadCount"/>. No two running parts share it.
    /// </param>
    public delegate void PartAction(int part, int thread);

    public int ThreadCount => threadCount;

    /// <summary>The token of the current solve. It is checked before each part.</summary>
    public CancellationToken Cancellation { get; set; }

    public void Run(int parts, PartAction action)
    {
        if (threadCount > 1 && parts > 1)
        {
            RunInParallel(parts, action);
            return;
        }

        for (int part = 0; part < parts; part++)
        {
            Cancellation.ThrowIfCancellationRequested();
            action(part, 0);
        }
    }

    // Apart from Run, so that a run on one thread allocates no closure.
    private void RunInParallel(int parts, PartAction action)
    {
        int lastTaken = -1;
        Parallel.For(0, Math.Min(threadCount, parts), thread =>
        {
            while (!Cancellation.IsCancellationRequested)
            {
                int part = Interlocked.Increment(ref lastTaken);
                if (part >= parts)
                    break;
                action(part, thread);
            }
        });
        Cancellation.ThrowIfCancellationRequested();
    }
}
