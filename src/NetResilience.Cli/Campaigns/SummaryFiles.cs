using NetResilience.Cli.Jobs;
using NetResilience.Networks;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Campaigns;

/// <summary>The files that gather a campaign's results. All are made again from the jobs' folders on every run.</summary>
internal static class SummaryFiles
{
    public const string TableName = "results.csv",
        IndexName = "index.html";

    private const string JsonName = "campaign.json";

    /// <summary><c>campaign.json</c> comes first, since it marks the others as the campaign's.</summary>
    public static OutputFile[] Of(CampaignSummary summary) =>
        [
            OutputFile.OfText(JsonName, writer => writer.Write(summary.ToJson())),
            OutputFile.OfText(TableName, writer => ResultFiles.WriteCsv(summary.Table(), writer)),
            OutputFile.OfText(IndexName, writer => writer.Write(IndexPage.Render(summary, TableName))),
        ];

    /// <exception cref="InputException">One of the files is there, and is not from a campaign.</exception>
    public static void RefuseForeign(string folder)
    {
        string marker = Path.Combine(folder, JsonName);
        bool isOwn =
            File.Exists(marker)
            && File.ReadLines(marker).Take(3).ToArray() is ["{", var version, var title]
            && version.Contains("\"format_version\"", StringComparison.Ordinal)
            && title.Contains("\"title\"", StringComparison.Ordinal);
        if (
            !isOwn
            && Array.Find([JsonName, TableName, IndexName, JobRecord.FileName], name =>
                Path.Exists(Path.Combine(folder, name))
            )
                is { } foreign
        )
        {
            throw new InputException(
                Path.Combine(folder, foreign),
                null,
                "this file is not from a campaign; choose another --out, or add --overwrite"
            );
        }
    }
}
