using NetResilience.Formats.Text;
using NetResilience.Jobs.Inputs;
using NetResilience.Jobs.Running;
using NetResilience.Networks;

namespace NetResilience.Jobs.Campaigns;

/// <summary>Reads every job's input as its run will, and gives seeds to the jobs that have a use for them.</summary>
internal sealed class CampaignCheck(JobRunner runner, FaultList faults, int threads, CancellationToken cancellation)
{
    // Jobs on one network are read one after another, so each thread needs to keep only its latest.
    private readonly JobReader _reader = new(runner.Registry, runner.Networks.Keeping(threads + 1));
    private readonly HashSet<string> _warned = [];

    public List<CampaignJob> Check(IReadOnlyList<MatrixCell> cells)
    {
        Reading[] unseeded = [.. ReadAll(cells).Where(reading => reading.Record is not null)];
        bool allAreSound = faults.Count == 0;
        List<CampaignJob> jobs = CrossWithSeeds(unseeded);

        // Beside faults, it is not known whether the faulty jobs would have used the seeds.
        if (allAreSound)
            TellOfIdleSeeds(unseeded);
        RefuseOtherTimeLimits(jobs);
        return WithoutRepeats(jobs);
    }

    private static string NetworkKey(MatrixCell cell) =>
        string.Join(
            '\0',
            cell.Network.Text,
            cell.ValueOf(CommonFields.Trips.Name),
            cell.ValueOf(CommonFields.Nodes.Name),
            cell.ValueOf(Setting.Seed)
        );

    private List<CampaignJob> CrossWithSeeds(Reading[] unseeded)
    {
        static IReadOnlyList<Setting> SeedsOf(Reading reading) =>
            reading.IsRandom ? reading.Cell.Seeds?.Values ?? [] : [];

        MatrixCell[] cells = [.. unseeded.SelectMany(reading => SeedsOf(reading).Select(reading.Cell.With))];
        Reading[] seeded = ReadAll(cells);
        var readings = new List<Reading>();
        int next = 0;
        foreach (Reading reading in unseeded)
        {
            int count = SeedsOf(reading).Count;
            readings.AddRange(count == 0 ? [reading] : seeded.AsSpan(next, count));
            next += count;
        }

        return readings
            .FindAll(reading => reading.Record is not null)
            .ConvertAll(reading => new CampaignJob(reading.Cell, reading.Record!));
    }

    private void TellOfIdleSeeds(Reading[] unseeded)
    {
        IEnumerable<Reading> withSeeds = unseeded.Where(reading =>
            reading.Cell.Seeds?.Values.Any(seed => !seed.IsOff) == true
        );
        foreach (IGrouping<int, Reading> ofLine in withSeeds.GroupBy(reading => reading.Cell.Seeds!.Line))
        {
            string[] idle = [.. ofLine.Where(reading => !reading.IsRandom).Select(reading => reading.Cell.Label)];
            if (idle.Length == ofLine.Count())
            {
                faults.Add(ofLine.Key, "seed cannot apply here: nothing in these jobs is random");
            }
            else if (idle.Length > 0)
            {
                string note = $"nothing is random in {idle.Length} of the jobs, which run once and without a seed";
                runner.Listener.OnNote(faults.Describe(ofLine.Key, $"{note}: {Wording.Some(idle)}"));
            }
        }
    }

    private void RefuseOtherTimeLimits(List<CampaignJob> jobs)
    {
        foreach (IGrouping<string, MatrixCell> same in jobs.GroupBy(job => job.Record.Id, job => job.Cell))
        {
            MatrixCell first = same.First();
            if (same.FirstOrDefault(cell => cell.TimeLimit != first.TimeLimit) is { } other)
            {
                faults.Add(
                    other.Line,
                    $"this is the job of line {first.Line} with another time-limit; keep one",
                    other
                );
            }
        }
    }

    // Jobs that differ only in the names of equal files keep a row each, and share a folder.
    private List<CampaignJob> WithoutRepeats(List<CampaignJob> jobs)
    {
        List<CampaignJob> distinct = [.. jobs.DistinctBy(job => job.Record.CommandLine)];
        if (distinct.Count < jobs.Count && faults.Count == 0)
        {
            string example = jobs.Except(distinct).FirstOrDefault(jobs[^1]).Cell.Label;
            runner.Listener.OnNote(
                faults.Describe(null, $"a job that is listed more than once runs once, such as {example}")
            );
        }

        return distinct;
    }

    // In the order of the cells. Their warnings are told, and their faults noted.
    private Reading[] ReadAll(IReadOnlyList<MatrixCell> cells)
    {
        int[] byNetwork =
        [
            .. Enumerable.Range(0, cells.Count).OrderBy(index => NetworkKey(cells[index]), StringComparer.Ordinal),
        ];
        var readings = new Reading[cells.Count];
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        Parallel.ForEach(byNetwork, options, index => readings[index] = Read(cells[index]));

        foreach (Reading reading in readings)
        {
            foreach (string warning in reading.Warnings.Select(warning => warning.Spell(runner.Listener.Spell)))
            {
                if (_warned.Add(warning))
                    runner.Listener.OnWarning(warning);
            }

            if (reading.Fault is { } fault)
                faults.Add(reading.Cell.LineOf(fault.Field), fault.Text, reading.Cell);
        }

        return readings;
    }

    private Reading Read(MatrixCell cell)
    {
        try
        {
            PreparedJob job = _reader.Read(cell.ToSpec(), cancellation);
            job.RefuseEndless(cell.TimeLimit);
            return new Reading(cell)
            {
                Record = job.Record,
                IsRandom = job.IsRandom,
                Warnings = job.InputWarnings,
            };
        }
        catch (InputException fault)
        {
            return new Reading(cell) { Fault = fault };
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // The parallel loop then throws it once, and not inside an AggregateException.
            return new Reading(cell);
        }
    }

    // It keeps no network. A faulty job has no record.
    private sealed record Reading(MatrixCell Cell)
    {
        public JobRecord? Record { get; init; }

        public bool IsRandom { get; init; }

        public IReadOnlyList<FieldText> Warnings { get; init; } = [];

        public InputException? Fault { get; init; }
    }
}
