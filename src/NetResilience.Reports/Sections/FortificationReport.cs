using NetResilience.Analyses;
using NetResilience.Analyses.Fortification;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

public static class FortificationReport
{
    public static Report Of(TrafficModel model, FortificationOptions options, FortificationResult result)
    {
        Network network = model.Network;
        var words = new ClosureWording(network, options);
        var fields = FortificationFields.Of(network, options, result);
        return new Report(result.Status, Headline(result, fields.ReductionPercent, words))
        {
            Details = Details(result, words),
            LowerBound = result.LowerBound,
            UpperBound = result.UpperBound,
            Warnings = ClosureWording.Warnings(result.Warnings.Concat(words.LeftOut(result.CutSets)), result.Undamaged),
            Fields = FieldsJson.Serialize(fields),
            Map = Map(network, result),
            Charts = [WorstCaseChart(options, result, words)],
            Tables =
            [
                new ResultTable("steps", FortificationStepFields.Columns, fields.Steps.Select(step => step.Cells())),
                CutSetFields.Table(fields.CutSets),
                LinkTables.Flows(network, result.Damaged, result.Undamaged),
            ],
        };
    }

    private static string Headline(FortificationResult result, double reductionPercent, ClosureWording words)
    {
        FortificationStep plan = result.Steps[^1];
        string protecting = $"Protecting {words.Named(plan.Protected)}";
        string worstCase = plan.IsProven ? "the worst case" : "the worst case found";
        string before = Figure(result.Steps[0].Worst.Value);
        string after = Figure(plan.Worst.Value);
        string percent = Figure(Math.Round(reductionPercent, 1));
        string unserved = Phrases.WithUnserved(plan.Worst.UnservedDemand);
        if (result is { Status: ResultStatus.Limit, Steps.Length: 1 })
        {
            string found = plan.Worst.Closure.Links.IsEmpty
                ? "no closure had been found that does harm"
                : $"the worst closure found gives {after}{unserved}";
            return $"The search was stopped before it had a plan; {found}.";
        }

        return reductionPercent > 0
            ? $"{protecting} lowers {worstCase} by {percent}%, from {before} to {after}{unserved}."
            : $"{protecting} leaves {worstCase} at {after}{unserved}.";
    }

    private static List<string> Details(FortificationResult result, ClosureWording words)
    {
        FortificationStep plan = result.Steps[^1];
        string worst = plan.IsProven ? "The worst" : "The worst found";
        string closing = words.Closing(plan.Worst.Closure, result.Damaged);
        string undamaged = Figure(result.Undamaged.Summary.TotalTravelTime);
        List<string> details = [$"{worst} is then {closing}; undamaged, total travel time is {undamaged}."];
        if (result.Status != ResultStatus.Optimal)
        {
            if (result.LowerBound is { } lower)
                details.Add($"No plan of this size can bring the worst case below {Figure(lower)}.");
            if (result.UpperBound is { } upper)
                details.Add($"This plan leaves no closure above {Figure(upper)}.");
            else
                details.Add("This plan may leave a worse closure than the search found.");
        }

        details.AddRange(words.Unserved(plan.Worst, result.CutSets, result.CutSetsAreComplete));
        return details;
    }

    private static NetworkMap Map(Network network, FortificationResult result)
    {
        LinkMark[] protection = [.. LinkMark.All(result.Steps[^1].Protected, MarkKind.Protected)];
        IEnumerable<LinkMark> damage = MapParts.Damage(network, result.Damaged);
        var undamaged = MapState.Of("Undamaged", result.Undamaged, protection);
        var worst = MapState.Of("Worst case left", result.Damaged, protection.Concat(damage));
        return new NetworkMap(network, [undamaged, worst]);
    }

    private static XyChart WorstCaseChart(
        FortificationOptions options,
        FortificationResult result,
        ClosureWording words
    )
    {
        ChartPoint Point(FortificationStep step) =>
            new(step.Count, step.Worst.Value)
            {
                Label = $"Protecting {words.Named(step.Protected)}; worst: {words.Named(step.Worst.Closure.Links)}",
            };
        return new XyChart(
            "worst_case",
            "The worst case against the protection",
            new Axis($"Number of {words.Units} protected"),
            new Axis(words.ValueName),
            [new Series($"Method {Names.Of(options.Method)}", [.. result.Steps.Select(Point)])]
        )
        {
            Caption = "Each point has a plan of its own, which need not contain the one before.",
        };
    }
}
