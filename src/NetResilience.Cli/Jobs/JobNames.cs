namespace NetResilience.Cli.Jobs;

/// <summary>What a job is called, for people and on disk.</summary>
internal static class JobNames
{
    private const int LongestStem = 40;

    public static string CommandLine(this JobRecord job) =>
        string.Join(' ', [job.Command, job.Network, .. job.Options]);

    /// <summary>Such as <c>assign-braess-1f3a9c0e</c>: safe on every system, whatever the user's text.</summary>
    public static string FolderName(this JobRecord job, int idDigits) =>
        $"{job.Command}-{StemOf(job.Network)}-{job.Id[..idDigits]}";

    /// <summary>The last name of a path, without its extensions. It may be empty.</summary>
    public static string StemOf(string path) =>
        string.Concat(
            Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)))
                .Split('.')[0]
                .Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_')
                .Take(LongestStem)
        );
}
