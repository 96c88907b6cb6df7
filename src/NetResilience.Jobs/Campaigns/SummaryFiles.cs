using NetResilience.Jobs.Running;
using NetResilience.Networks;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs.Campaigns;

/// <summary>The files that gather a campaign's results. Every run makes them again from the jobs' folders.</summary>
internal static class SummaryFiles
{
    public const string TableName = "results.csv";
    public const string IndexName = "index.html";

    private const string JsonName = "campaign.json";

    /// <summary><c>campaign.json</c> comes first, since it marks the others as the campaign's.</summary>
    public static OutputFile[] Of(CampaignSummary summary) =>
        [
            OutputFile.OfText(JsonName, writer => writer.Write(summary.ToJson())),
            OutputFile.OfText(TableName, writer => ResultFiles.WriteCsv(CampaignTable.Of(summary.Jobs), writer)),
            OutputFile.OfText(IndexName, writer => writer.Write(IndexPage.Render(summary, TableName))),
        ];

    /// <exception cref="InputException">One of the files is there, and is not from a campaign.</exception>
    public static void RefuseForeign(string folder)
    {
        if (IsCampaignJson(Path.Combine(folder, JsonName)))
            return;
        string[] names = [JsonName, TableName, IndexName, JobRecord.FileName];
        if (names.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists) is { } foreign)
            throw new InputException(foreign, null, $"this file is not from a campaign; {Disk.OverwriteAdvice}");
    }

    private static bool IsCampaignJson(string path) =>
        File.Exists(path)
        && File.ReadLines(path).Take(3).ToArray() is ["{", string version, string title]
        && version.Contains("\"format_version\"", StringComparison.Ordinal)
        && title.Contains("\"title\"", StringComparison.Ordinal);
}
