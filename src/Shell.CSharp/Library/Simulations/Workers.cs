namespace AutoBalance.Simulations;

/// <summary>Does work on a bounded number of threads, and gives the results in the order of the inputs.</summary>
internal sealed class Workers(int threads, CancellationToken cancellation)
{
    /// <summary>Results wait for their turn in about this much memory, however many threads there are.</summary>
    private const long WaitingBytes = 48 << 20;

    private readonly TaskScheduler scheduler =
        new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, threads).ConcurrentScheduler;

    public int Threads => threads;

    /// <summary>
    /// Lazily maps the inputs, running a little ahead of the reader. No work outlives the enumeration.
    /// </summary>
    public IEnumerable<TResult> Map<T, TResult>(IEnumerable<T> inputs, Func<T, TResult> work, long bytesPerResult)
    {
        var ahead = (int)Math.Clamp(WaitingBytes / Math.Max(1, bytesPerResult), 2, 2L * threads);
        var running = new Queue<Task<TResult>>();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            foreach (var input in inputs)
            {
                cancellation.ThrowIfCancellationRequested();
                if (threads == 1)
                {
                    yield return work(input);
                    continue;
                }

                running.Enqueue(
                    Task.Factory.StartNew(() => work(input), stop.Token, TaskCreationOptions.None, scheduler));
                if (running.Count >= ahead)
                    yield return running.Dequeue().GetAwaiter().GetResult();
            }

            while (running.Count > 0)
                yield return running.Dequeue().GetAwaiter().GetResult();
        }
        finally
        {
            stop.Cancel();
            foreach (Task abandoned in running)
                abandoned.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }
}
