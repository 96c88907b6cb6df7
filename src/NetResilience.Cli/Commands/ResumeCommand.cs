using System.CommandLine;
using NetResilience.Cli.Jobs;
using NetResilience.Cli.Terminal;
using NetResilience.Networks;

namespace NetResilience.Cli.Commands;

/// <summary>Runs a stored job's command line again, through its journal.</summary>
internal sealed class ResumeCommand : Command
{
    private readonly Argument<string> _folder = new("DIR") { Description = "The job's output folder." };
    private readonly RunOptions _run = new();

    /// <param name="commandsFor">Makes a root that has the command of that name.</param>
    public ResumeCommand(Func<string, RootCommand> commandsFor)
        : base(
            "resume",
            "Goes on with a job that was stopped, here or on any cluster.\nExample: netres resume out --cluster 127.0.0.1:7700"
        )
    {
        Add(_folder);
        Array.ForEach(_run.ForResume, Add);
        SetAction((parsed, interruption) => RunAsync(parsed, commandsFor, interruption));
    }

    private Task<int> RunAsync(
        ParseResult parsed,
        Func<string, RootCommand> commandsFor,
        CancellationToken interruption
    )
    {
        string folder = parsed.GetRequiredValue(_folder);
        RunSettings settings = _run.Read(parsed);
        JobRecord job = JobRecord.Read(folder)
            ?? throw new InputException(folder, null, $"no job is here: there is no {JobRecord.FileName}");
        if (
            !File.Exists(Path.Combine(folder, OutputFolder.JournalName))
            && StoredResult.Read(folder) is { StoppedEarly: false } result
        )
        {
            Messages.Note($"the job is finished; its results are in {folder}");
            if (settings.Json)
                Console.Out.Write(result.Text);
            return Task.FromResult(ExitCodes.Result);
        }

        RootCommand commands = commandsFor(job.Command);
        AnalysisCommand command = commands
            .Subcommands.OfType<AnalysisCommand>()
            .FirstOrDefault(known => known.Name == job.Command)
            ?? throw new InputException(
                Path.Combine(folder, JobRecord.FileName),
                null,
                $"this release has no analysis '{job.Command}'"
            );
        command.Resuming = (job, (settings with { Folder = folder }).WithFullPaths());

        // The job's relative paths start where it began. On another machine they start here.
        if (Directory.Exists(job.Directory))
            Environment.CurrentDirectory = job.Directory;
        return CommandLine.InvokeAsync(commands, [job.Command, .. job.Options, "--", job.Network], interruption);
    }
}
