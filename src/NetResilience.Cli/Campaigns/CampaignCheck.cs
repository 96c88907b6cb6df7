using NetResilience.Cli.Jobs;
using NetResilience.Cli.Terminal;
using NetResilience.Formats.PublicData;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Cli.Campaigns;

/// <summary>Reads every job's input as its command would, and gives seeds to the jobs that have a use for them.</summary>
internal sealed class CampaignCheck(Faults faults, int threads, CancellationToken interruption)
{
    public List<CampaignJob> Check(IReadOnlyList<(JobLine Line, Axis? Seeds)> matrix)
    {
        // A public network may have to be downloaded, which its first job does for all.
        ReadAll([
            .. matrix
                .Select(cell => cell.Line)
                .Where(line => DataSet.Find(line.Network.Text!) is not null)
                .DistinctBy(line => line.Network.Text),
        ]);
        Reading?[] unseeded = ReadAll([.. matrix.Select(cell => cell.Line)]);
        (Reading Plain, Axis? Seeds)[] sound =
        [
            .. unseeded
                .Zip(matrix)
                .Where(cell => cell.First is not null)
                .Select(cell => (cell.First!, cell.Second.Seeds)),
        ];
        bool allAreSound = faults.Count == 0;
        ILookup<JobLine, JobLine> seededLines = sound
            .Where(cell => cell.Plain.IsRandom && cell.Seeds is not null)
            .SelectMany(cell =>
                cell.Seeds!.Values.Select(seed => (Plain: cell.Plain.Job.Line, Seeded: cell.Plain.Job.Line.With(seed)))
            )
            .ToLookup(
                pair => pair.Plain,
                pair => pair.Seeded,
                (IEqualityComparer<JobLine>)ReferenceEqualityComparer.Instance
            );
        var seeded = new Queue<Reading?>(ReadAll([.. seededLines.SelectMany(lines => lines)]));

        var jobs = new List<CampaignJob>();
        foreach ((Reading plain, _) in sound)
        {
            Reading?[] readings = seededLines.Contains(plain.Job.Line)
                ? [.. seededLines[plain.Job.Line].Select(_ => seeded.Dequeue())]
                : [plain];
            jobs.AddRange(readings.OfType<Reading>().Select(reading => reading.Job));
        }

        foreach (
            IGrouping<int, Reading> group in sound
                .Where(cell => cell.Seeds?.Values.Any(seed => !seed.IsOff) == true)
                .GroupBy(cell => cell.Seeds!.Line, cell => cell.Plain)
        )
        {
            TellOfIdleSeeds(group.Key, [.. group], allAreSound);
        }

        return WithoutRepeats(jobs);
    }

    // Beside faults, it is not known whether the faulty jobs would have used the seeds.
    private void TellOfIdleSeeds(int line, Reading[] reached, bool allAreSound)
    {
        string[] idle = [.. reached.Where(reading => !reading.IsRandom).Select(reading => reading.Job.Line.Label)];
        if (!allAreSound || idle.Length == 0)
            return;
        if (idle.Length == reached.Length)
        {
            faults.Add(line, "seed cannot apply here: nothing in these jobs is random");
        }
        else
        {
            Messages.Note(
                faults.Describe(
                    line,
                    $"nothing is random in {idle.Length} of the jobs, which run once and without a seed: {Wording.Some(idle)}"
                )
            );
        }
    }

    private List<CampaignJob> WithoutRepeats(List<CampaignJob> jobs)
    {
        foreach (IGrouping<string, CampaignJob> same in jobs.GroupBy(job => job.Record.Id))
        {
            if (same.FirstOrDefault(job => job.TimeLimit != same.First().TimeLimit) is { } other)
            {
                faults.Add(
                    other.Line.Line,
                    $"this is the job of line {same.First().Line.Line} with another time-limit; keep one",
                    other.Line.Label
                );
            }
        }

        // Jobs on equal files keep a row each, and share a folder.
        List<CampaignJob> distinct = [.. jobs.DistinctBy(job => job.Record.CommandLine())];
        if (distinct.Count < jobs.Count && faults.Count == 0)
        {
            Messages.Note(
                faults.Describe(
                    null,
                    $"a job that is listed more than once runs once, such as {jobs.Except(distinct).FirstOrDefault(jobs[^1]).Line.Label}"
                )
            );
        }

        return distinct;
    }

    // Null for each line that is faulty.
    private Reading?[] ReadAll(JobLine[] lines)
    {
        var outcomes = new (Reading? Reading, IReadOnlyList<string> Warnings, string? Fault)[lines.Length];
        Parallel.For(
            0,
            lines.Length,
            new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = interruption },
            index =>
            {
                try
                {
                    (PreparedJob job, TimeSpan? limit) = lines[index].Read(interruption);
                    outcomes[index] = (
                        new Reading(new CampaignJob(lines[index], job.Record, limit), job.IsRandom),
                        job.InputWarnings,
                        null
                    );
                }
                catch (InputException fault)
                {
                    outcomes[index] = (null, [], fault.Message);
                }
                catch (OperationCanceledException) when (interruption.IsCancellationRequested)
                {
                    // The loop throws it, unwrapped.
                }
            }
        );

        foreach ((JobLine line, (_, IReadOnlyList<string> warnings, string? fault)) in lines.Zip(outcomes))
        {
            foreach (string warning in warnings)
                Messages.NoteOnce($"warning: {warning}");
            if (fault is not null)
                faults.Add(line.LineOf(fault), fault, line.Label);
        }

        return [.. outcomes.Select(outcome => outcome.Reading)];
    }

    private sealed record Reading(CampaignJob Job, bool IsRandom);
}
