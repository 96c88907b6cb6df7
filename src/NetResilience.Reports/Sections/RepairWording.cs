using NetResilience.Analyses.Restoration;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>Repair plans as text.</summary>
internal sealed class RepairWording(Network network)
{
    private const int MostLinksNamed = 12;
    private const int MostOptionsNamed = 4;

    /// <summary>A number of trips, to two decimals.</summary>
    public static string Trips(double trips) => Names.Figure(Math.Round(trips, 2));

    /// <summary>Such as <c>1=full 4=patch</c>; empty for doing nothing.</summary>
    public string Code(RepairPlan plan) =>
        string.Join(' ', plan.Repairs.Select(repair => $"{Id(repair)}={repair.Name}"));

    /// <summary>Such as <c>links 1, 2 (option full) and 4 (option patch)</c>.</summary>
    public string Phrase(RepairPlan plan)
    {
        if (plan.Repairs.IsEmpty)
            return "no repair";

        IGrouping<string, string>[] byOption = [.. plan.Repairs.GroupBy(repair => repair.Name, Id)];
        List<string> parts = [.. byOption.Take(MostOptionsNamed).Select(OptionPhrase)];
        int unnamed = byOption.Skip(MostOptionsNamed).Sum(ids => ids.Count());
        if (unnamed > 0)
            parts.Add($"{unnamed} more");
        string noun = plan.Repairs.Length == 1 ? "link" : "links";
        string listed = parts.Count == 1 ? parts[0] : $"{string.Join(", ", parts[..^1])} and {parts[^1]}";
        return $"{noun} {listed}";
    }

    /// <summary>Such as <c>4, 1, 2</c>.</summary>
    public string Sequence(IEnumerable<ScheduledRepair> repairs) =>
        string.Join(", ", repairs.Select(scheduled => Id(scheduled.Repair)));

    private static string OptionPhrase(IGrouping<string, string> ids) =>
        $"{Wording.Some([.. ids], MostLinksNamed)} (option {ids.Key})";

    private string Id(RepairOption repair) => network.Id(repair.Link);
}
