namespace NetResilience.Jobs.Tests;

/// <summary>Jobs on the inputs in <c>tests/cases</c>, written as "analysis network field=value …".</summary>
internal static class Cases
{
    /// <param name="folder">A case's name, or a full path.</param>
    public static Task<JobResult> SolveAsync(string folder, string command, string? network = null) =>
        new JobRunner().SolveAsync(JobOf(folder, command, network));

    public static JobSpec JobOf(string folder, string command, string? network = null)
    {
        string[] words = command.Split(' ');
        var job = new JobSpec(words[0], network ?? words[1]) { Directory = FolderOf(folder) };
        foreach (string[] field in words[2..].Select(word => word.Split('=', 2)))
        {
            if (Path.GetExtension(field[1]) is ".csv" or ".omx" or ".geojson")
                job.Inputs[field[0]] = field[1];
            else
                job.Options[field[0]] = field[1];
        }

        return job;
    }

    public static string FolderOf(string name) => Path.Combine(SharedData.RepositoryRoot, "tests", "cases", name);

    public static string[] InputWarnings(this JobResult result) =>
        [.. result.Fields["run"]!["input_warnings"]!.AsArray().GetValues<string>()];
}
