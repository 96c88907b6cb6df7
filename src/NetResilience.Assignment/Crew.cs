namespace NetResilience.Assignment;

/// <summary>
/// The threads of one solve. Parts write to places of their own, and sums are cut by the model
/// alone, so the number of threads never shows in the digits.
/// </summary>
internal sealed class Crew(int size)
{
    /// <param name="member">Below <see cref="Size"/>, and in use by one thread at a time: an index for scratch space.</param>
    public delegate void Job(int part, int member);

    public int Size => size;

    /// <summary>That of the solve under way. It is checked before each part.</summary>
    public CancellationToken Cancellation { get; set; }

    public void Run(int parts, Job job)
    {
        if (size > 1 && parts > 1)
        {
            Share(parts, job);
            return;
        }

        for (int part = 0; part < parts; part++)
        {
            Cancellation.ThrowIfCancellationRequested();
            job(part, 0);
        }
    }

    private void Share(int parts, Job job)
    {
        int taken = -1;
        Parallel.For(0, Math.Min(size, parts), member =>
        {
            for (int part; !Cancellation.IsCancellationRequested && (part = Interlocked.Increment(ref taken)) < parts; )
                job(part, member);
        });
        Cancellation.ThrowIfCancellationRequested();
    }
}
