using System.Text;
using NetResilience.Cli.Jobs;
using NetResilience.Reports;
using NetResilience.Reports.Page;
using static NetResilience.Reports.Page.Html;

namespace NetResilience.Cli.Campaigns;

/// <summary>Draws a campaign's <c>index.html</c>: a table for each analysis, with a link to each job's report.</summary>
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
        page.Append("<header>\n")
            .Append(Element("h1", summary.Title))
            .Append("\n<p>")
            .Append(summary.Tally)
            .Append(" Every figure is in ")
            .Append(Link(tableName, tableName))
            .Append(".</p>\n");
        foreach (
            string notice in summary.Jobs.Select(row => Field(row.Standing, "notice").Text).OfType<string>().Distinct()
        )
        {
            page.Append(Element("p", notice, "notice")).Append('\n');
        }

        page.Append("</header>\n");
        foreach (
            IGrouping<string, (CampaignJob Job, JobStanding Standing)> analysis in summary.Jobs.GroupBy(row =>
                row.Job.Record.Command
            )
        )
        {
            WriteAnalysis(analysis.Key, [.. analysis], page);
        }

        if (summary.Earlier.Count > 0)
            WriteEarlier(summary.Earlier, page);
        return page.Append(
                "<footer>Made by NetResilience. Only an answer marked optimal is proven.</footer>\n</body>\n</html>\n"
            )
            .ToString();
    }

    private static Cell Field(JobStanding standing, string name) =>
        standing.Answer?.Fields.FirstOrDefault(field => field.Key == name).Value ?? default;

    private static string Link(string path, string text) =>
        $"<a href=\"{string.Join('/', path.Split('/').Select(Uri.EscapeDataString))}\">{Element("span", text)}</a>";

    // Options that all the rows share are said once.
    private static void WriteAnalysis(string name, (CampaignJob Job, JobStanding Standing)[] rows, StringBuilder page)
    {
        ILookup<bool, string> varies = rows.SelectMany(row => row.Job.Line.Options)
            .Select(option => option.Key)
            .Distinct()
            .OrderBy(key => key == Setting.Seed)
            .ToLookup(key => rows.Any(row => row.Job.Line.ValueOf(key) != rows[0].Job.Line.ValueOf(key)));
        page.Append("<section>").Append(Element("h2", name));
        if (varies[false].Any())
        {
            page.Append(
                Element(
                    "p",
                    $"All with {string.Join(", ", varies[false].Select(key => $"{key} = {rows[0].Job.Line.ValueOf(key)}"))}"
                )
            );
        }

        page.Append("<div class=\"rows\" tabindex=\"0\"><table>\n<thead><tr>")
            .AppendJoin(
                "",
                ((string[])["network", .. varies[true], "status", "answer", "seconds", ""]).Select(column =>
                    Element("th", column)
                )
            )
            .Append("</tr></thead>\n");
        foreach ((CampaignJob job, JobStanding standing) in rows)
        {
            string status = CampaignSummary.StatusOf(standing);
            string style = standing.State switch
            {
                JobState.Finished => ReportPage.BadgeOf(status).Style,
                JobState.Failed => "failed",
                _ => "waiting",
            };
            page.Append("<tr>")
                .Append(Element("td", job.Record.Network))
                .AppendJoin("", varies[true].Select(key => Element("td", job.Line.ValueOf(key) ?? "")))
                .Append("<td>")
                .Append(Element("b", status, style))
                .Append("</td><td class=\"said\">")
                .Append(Element("span", standing.Answer?.Headline ?? standing.Fault?.Message ?? ""))
                .Append(
                    Field(standing, "warnings").Text is { } warnings
                        ? Element("p", $"Warning: {warnings}.", "warning")
                        : ""
                )
                .Append("</td>")
                .Append(
                    Element(
                        "td",
                        Field(standing, "solve_seconds").Number is { } seconds
                            ? Names.Figure(Math.Round(seconds, 2))
                            : ""
                    )
                )
                .Append("<td>")
                .Append(standing.Answer is null ? "" : Link($"{standing.Folder}/{ReportPage.FileName}", "report"))
                .Append("</td></tr>\n");
        }

        page.Append("</table></div></section>\n");
    }

    private static void WriteEarlier(IEnumerable<(string Folder, JobRecord Record)> earlier, StringBuilder page)
    {
        page.Append(
            "<details><summary><b>Earlier jobs</b> that the campaign no longer has, or whose inputs have changed</summary><ul>\n"
        );
        foreach ((string folder, JobRecord record) in earlier)
        {
            page.Append("<li>")
                .Append(
                    record.Outputs.Contains(ReportPage.FileName)
                        ? Link($"{folder}/{ReportPage.FileName}", record.CommandLine())
                        : Element("span", $"{record.CommandLine()} (unfinished)")
                )
                .Append("</li>\n");
        }

        page.Append("</ul></details>\n");
    }
}
