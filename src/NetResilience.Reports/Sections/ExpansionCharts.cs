using NetResilience.Analyses.Expansion;
using NetResilience.Reports.Charts;

namespace NetResilience.Reports.Sections;

/// <summary>The charts of <see cref="ExpansionReport"/>.</summary>
internal sealed class ExpansionCharts(ExpansionOptions options, ExpansionResult result)
{
    private const int MostBars = 20;

    private readonly LimitOutcome _last = result.Limits[^1];

    private string LanesLost => $"{Phrases.Count(_last.Limit, "lane")} lost";

    public IEnumerable<Chart> All()
    {
        yield return Plans();
        if (_last.Iterations.Length > 1)
            yield return Bounds();
        yield return Adversaries();
        if (result.Scenarios.Length > 0)
            yield return Scenarios();
    }

    private Chart Plans()
    {
        List<Curve> curves = [new("No expansion", limit => limit.Unexpanded.Traffic.Objective)];
        if (options.ComparesWithGreedy())
            curves.Add(new Curve("Greedy plan", limit => limit.Greedy.Traffic.Objective));
        if (options.MayAddLanes())
            curves.Add(new Curve(options.PlanName(), limit => limit.Plan.Traffic.Objective));
        const string Caption =
            "Under the worst disruption found. "
            + "Each limit has plans of its own, and all of them have faced the same disruptions.";
        return ByLimit("worst_case", "The worst case of each plan", Caption, curves);
    }

    private Chart Adversaries()
    {
        List<Curve> curves = [new("Full search", limit => limit.Unexpanded.Traffic.Objective)];
        if (result.Limits.All(limit => limit.Baselines.Paper is not null))
            curves.Add(new Curve("Rahdar et al.", limit => limit.Baselines.Paper!.Value));
        curves.Add(new Curve("Volume / capacity", limit => limit.Baselines.VolumeOverCapacity));
        curves.Add(new Curve("Congestion index", limit => limit.Baselines.CongestionIndex));
        return ByLimit(
            "adversaries",
            "What each adversary finds without expansion",
            "Higher is a better search.",
            curves
        );
    }

    private XyChart Bounds()
    {
        Series ByIteration(string name, Func<IterationBounds, double?> value, SeriesStyle style)
        {
            ChartPoint Point(IterationBounds step, int index) => new(index + 1, value(step) ?? double.NaN);
            return new Series(name, [.. _last.Iterations.Select(Point)], style);
        }

        Series[] series =
        [
            ByIteration("Upper bound of the best plan", step => step.UpperBound, SeriesStyle.DashedLine),
            ByIteration("Its worst case found", step => step.WorstFound, SeriesStyle.Line),
            ByIteration("Lower bound for all plans", step => step.LowerBound, SeriesStyle.DashedLine),
        ];
        return new XyChart(
            "bounds",
            $"Bounds by iteration, with {LanesLost}",
            new Axis("Iteration"),
            CostAxis(),
            series
        )
        {
            Caption = "The dashed lines are proven. The worst case found rises when the adversary finds more.",
        };
    }

    private BarChart Scenarios()
    {
        PlanComparison[] shown =
        [
            result.Undamaged,
            .. result.Scenarios.OrderByDescending(scenario => scenario.Unexpanded.Objective).Take(MostBars),
        ];
        return new BarChart(
            "scenarios",
            result.Scenarios.Length > MostBars ? $"The {MostBars} worst scenarios" : "The scenarios",
            CostAxis(),
            [.. shown.Select(scenario => scenario.Name)],
            [
                new Sample("No expansion", [.. shown.Select(scenario => scenario.Unexpanded.Objective)]),
                new Sample(options.PlanName(), [.. shown.Select(scenario => scenario.Expanded.Objective)]),
            ]
        );
    }

    // Lines against the limit, or bars if there is only one limit.
    private Chart ByLimit(string name, string title, string caption, List<Curve> curves)
    {
        if (result.Limits.Length == 1)
        {
            string[] names = [.. curves.Select(curve => curve.Name)];
            var bars = new Sample(LanesLost, [.. curves.Select(curve => curve.Value(_last))]);
            return new BarChart(name, title, CostAxis(), names, [bars]) { Caption = caption };
        }

        LimitOutcome[] limits = [.. result.Limits.OrderBy(limit => limit.Limit)];
        Series Line(Curve curve) =>
            new(curve.Name, [.. limits.Select(limit => new ChartPoint(limit.Limit, curve.Value(limit)))]);
        var limitAxis = new Axis("Disruption limit, in lanes");
        return new XyChart(name, title, limitAxis, CostAxis(), [.. curves.Select(Line)]) { Caption = caption };
    }

    private Axis CostAxis()
    {
        IEnumerable<TrafficState> worstCases = result.Limits.Select(limit => limit.Unexpanded.Traffic);
        bool isOnlyTime = worstCases.All(traffic => traffic.Objective == traffic.TotalTravelTime);
        return new Axis(isOnlyTime ? "Total travel time" : "Total cost");
    }

    private sealed record Curve(string Name, Func<LimitOutcome, double> Value);
}
