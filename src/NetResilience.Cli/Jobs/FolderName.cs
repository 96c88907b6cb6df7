namespace NetResilience.Cli.Jobs;

/// <summary>Names for files and folders that are safe on every system, whatever the user's text.</summary>
internal static class FolderName
{
    private const int LongestStem = 40;

    /// <summary>Such as <c>assign-braess-1f3a9c0e</c>.</summary>
    public static string Of(JobRecord job, int idDigits) => $"{job.Command}-{StemOf(job.Network)}-{job.Id[..idDigits]}";

    /// <summary>The last name of a path, without its extensions. It may be empty.</summary>
    public static string StemOf(string path) => string.Concat(
        Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))).Split('.')[0].Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_').Take(LongestStem));
}
