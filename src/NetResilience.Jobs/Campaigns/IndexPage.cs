using System.Text;
using NetResilience.Reports;
using NetResilience.Reports.Page;
using static NetResilience.Reports.Page.Html;

namespace NetResilience.Jobs.Campaigns;

/// <summary>
/// Draws a campaign's <c>index.html</c>: a table for each analysis, with a link to each job's report.
/// </summary>
internal static class IndexPage
{
    private const string Style = """
        h2 { margin: 22px 0 2px; font-size: 17px; }
        section p { margin: 0; font-size: 13px; color: var(--faint); }
        .rows { width: auto; max-height: none; }
        table { width: 100%; }
        th, td { padding: 5px 12px; text-align: left; vertical-align: top; white-space: nowrap; }
        .said { width: 100%; min-width: 320px; white-space: normal; }
        td b { padding: 1px 8px; border-radius: 9px; font-size: 12px; color: #fff; }
        .failed { background: #b3261e; }
        .waiting { background: #56626e; }
        td p.warning { margin-top: 3px; }
        """;

    public static string Render(CampaignSummary summary, string tableName)
    {
        StringBuilder page = Begin(summary.Title, script: null, Style);
        WriteHeader(summary, tableName, page);
        foreach (IGrouping<string, CampaignEntry> analysis in summary.Jobs.GroupBy(entry => entry.Job.Record.Command))
            WriteAnalysis(analysis.Key, [.. analysis], page);
        if (summary.Earlier.Count > 0)
            WriteEarlier(summary.Earlier, page);
        page.Append("<footer>Made by NetResilience. Only an answer marked optimal is proven.</footer>\n");
        page.Append("</body>\n</html>\n");
        return page.ToString();
    }

    private static string Link(string path, string text)
    {
        string address = string.Join('/', path.Split('/').Select(Uri.EscapeDataString));
        return $"<a href=\"{address}\">{Element("span", text)}</a>";
    }

    private static void WriteHeader(CampaignSummary summary, string tableName, StringBuilder page)
    {
        page.Append("<header>\n").Append(Element("h1", summary.Title));
        page.Append("\n<p>").Append(summary.Tally);
        page.Append(" Every figure is in ").Append(Link(tableName, tableName)).Append(".</p>\n");
        IEnumerable<string?> notices = summary.Jobs.Select(entry => entry.Result?.Field("notice").Text);
        foreach (string notice in notices.OfType<string>().Distinct())
            page.Append(Element("p", notice, "notice")).Append('\n');
        page.Append("</header>\n");
    }

    // Options that all the rows share are said once, and the others get a column.
    private static void WriteAnalysis(string name, CampaignEntry[] entries, StringBuilder page)
    {
        MatrixCell[] cells = Array.ConvertAll(entries, entry => entry.Job.Cell);
        IEnumerable<string> allKeys = cells.SelectMany(cell => cell.Options).Select(option => option.Key);
        string[] keys = [.. allKeys.Distinct().OrderBy(key => key == Setting.Seed)];
        string[] varying = [.. keys.Where(key => cells.Any(cell => cell.ValueOf(key) != cells[0].ValueOf(key)))];
        string[] shared = [.. keys.Except(varying).Select(key => $"{key} = {cells[0].ValueOf(key)}")];

        page.Append("<section>").Append(Element("h2", name));
        if (shared.Length > 0)
            page.Append(Element("p", $"All with {string.Join(", ", shared)}"));
        page.Append("<div class=\"rows\" tabindex=\"0\"><table>\n<thead><tr>");
        string[] columns = ["network", .. varying, "status", "answer", "seconds", ""];
        foreach (string column in columns)
            page.Append(Element("th", column));
        page.Append("</tr></thead>\n");
        foreach (CampaignEntry entry in entries)
            WriteRow(entry, varying, page);
        page.Append("</table></div></section>\n");
    }

    private static void WriteRow(CampaignEntry entry, string[] keys, StringBuilder page)
    {
        string style = entry.State switch
        {
            JobState.Finished => ReportPage.BadgeOf(entry.StatusOrState).Style,
            JobState.Failed => "failed",
            _ => "waiting",
        };
        page.Append("<tr>").Append(Element("td", entry.Job.Record.Network));
        foreach (string key in keys)
            page.Append(Element("td", entry.Job.Cell.ValueOf(key) ?? ""));
        page.Append("<td>").Append(Element("b", entry.StatusOrState, style)).Append("</td>");

        page.Append("<td class=\"said\">").Append(Element("span", entry.Headline ?? entry.Error ?? ""));
        if (entry.Result?.Field("warnings").Text is { } warnings)
            page.Append(Element("p", $"Warning: {warnings}.", "warning"));
        page.Append("</td>");

        double? seconds = entry.Result?.Field("solve_seconds").Number;
        page.Append(Element("td", seconds is null ? "" : Names.Figure(Math.Round(seconds.Value, 2))));
        page.Append("<td>");
        if (entry.Result is not null)
            page.Append(Link($"{entry.Folder}/{ReportPage.FileName}", "report"));
        page.Append("</td></tr>\n");
    }

    private static void WriteEarlier(IEnumerable<StoredJob> earlier, StringBuilder page)
    {
        page.Append("<details><summary><b>Earlier jobs</b> that the campaign no longer has, ");
        page.Append("or whose inputs have changed</summary><ul>\n");
        foreach (StoredJob job in earlier)
        {
            string item = job.Record.Outputs.Contains(ReportPage.FileName)
                ? Link($"{job.Folder}/{ReportPage.FileName}", job.Record.CommandLine)
                : Element("span", $"{job.Record.CommandLine} (unfinished)");
            page.Append("<li>").Append(item).Append("</li>\n");
        }

        page.Append("</ul></details>\n");
    }
}
