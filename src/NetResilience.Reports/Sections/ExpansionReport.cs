using NetResilience.Analyses;
using NetResilience.Analyses.Expansion;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

public static class ExpansionReport
{
    private const int MostNamed = 10;

    /// <summary>The headline, the bounds and the top-level fields are those of the last limit.</summary>
    public static Report Of(TrafficModel model, ExpansionOptions options, ExpansionResult result)
    {
        Network network = model.Network;
        LimitOutcome last = result.Limits[^1];
        return new Report(result.Status, Headline(options, last))
        {
            Details =
            [
                .. LastLimitDetails(network, options, result),
                .. AllLimitsDetails(network, options, result),
                .. ScenarioDetails(options, result),
                FlowSentence(options),
            ],
            LowerBound = last.LowerBound,
            UpperBound = last.Plan.UpperBound,
            Warnings = result.Warnings,
            Fields = ExpansionFields.Serialize(network, options, result),
            Map = Map(network, options, result),
            Charts = [.. new ExpansionCharts(options, result).All()],
            Tables = [.. ExpansionTables.All(network, options, result)],
        };
    }

    private static string Magnitude(double improvement) => Percent(Math.Abs(Math.Round(improvement, 1)) / 100);

    private static string AboveOrBelow(double improvement) =>
        improvement < 0 ? $"{Magnitude(improvement)} above" : $"{Magnitude(improvement)} below";

    // "worst case" if each plan's upper bound proves it, and otherwise "worst case found".
    private static string WorstCase(params PlanOutcome[] plans)
    {
        bool isProven = plans.All(plan => plan.UpperBound <= plan.Traffic.Objective * (1 + 1e-7));
        return isProven ? "worst case" : "worst case found";
    }

    private static string FlowSentence(ExpansionOptions options) =>
        options.Flow == FlowModel.Blocks
            ? "Traffic is the system optimum on block-linear times, not a user equilibrium; `flow` ue gives that."
            : "Traffic is at user equilibrium.";

    private static string Headline(ExpansionOptions options, LimitOutcome limit)
    {
        string flow = options.Flow == FlowModel.Blocks ? " at the system optimum" : "";
        string worst = $"the {WorstCase(limit.Plan, limit.Unexpanded)} with up to {Count(limit.Limit, "lane")} lost";
        string before = Figure(limit.Unexpanded.Traffic.Objective);
        string after = Figure(limit.Plan.Traffic.Objective) + flow + WithUnserved(limit.Plan.Traffic.UnservedDemand);
        int added = limit.Plan.Added.Sum();
        if (added <= 0)
            return $"With no lane added, {worst} is {after}.";

        double improvement = limit.Improvement(limit.Plan);
        string adding = $"Adding {Count(added, "lane")} for {Figure(limit.Plan.Cost)}";
        string changes = improvement < 0 ? "raises" : "lowers";
        return $"{adding} {changes} {worst} by {Magnitude(improvement)}, from {before} to {after}.";
    }

    private static string SomeIds(Network network, IEnumerable<int> links)
    {
        string[] ids = network.Ids(links);
        return ids.Length == 0 ? "none" : Wording.Some(ids, MostNamed);
    }

    private static IEnumerable<string> LastLimitDetails(
        Network network,
        ExpansionOptions options,
        ExpansionResult result
    )
    {
        LimitOutcome last = result.Limits[^1];
        string widened = SomeIds(network, last.Plan.WidenedLinks());
        string disrupted = SomeIds(network, last.Plan.DisruptedLinks());
        string undamaged = Figure(result.Undamaged.Unexpanded.TotalTravelTime);
        yield return $"Links widened: {widened}. Links disrupted: {disrupted}.";
        yield return $"Undamaged and unexpanded, total travel time is {undamaged}.";

        TrafficState worst = last.Plan.Traffic;
        if (worst.Objective != worst.TotalTravelTime)
        {
            yield return $"The worst case has a total travel time of {Figure(worst.TotalTravelTime)} "
                + $"and {Figure(worst.UnservedDemand)} unserved trips; the rest is priced trips, tolls or distance.";
        }

        if (last.Status != ResultStatus.Optimal && last.Plan.UpperBound is { } upper)
        {
            string lower =
                options.Budget > 0
                    ? $", and no plan within the budget has a worst case below {Figure(last.LowerBound)}"
                    : "";
            yield return $"Proven: no such disruption gives this plan more than {Figure(upper)}{lower}.";
        }

        if (options.ComparesWithGreedy())
        {
            yield return $"The greedy plan's {WorstCase(last.Greedy)} is {Figure(last.Greedy.Traffic.Objective)}, "
                + $"{AboveOrBelow(last.Improvement(last.Greedy))} the unexpanded one.";
        }

        if (options is { Budget: 0, Plan: null } && last.Baselines.Paper is { } paper)
        {
            yield return $"The adversary of Rahdar et al. reaches {Figure(paper)}, "
                + $"ranking by volume / capacity {Figure(last.Baselines.VolumeOverCapacity)}, "
                + $"and by congestion index {Figure(last.Baselines.CongestionIndex)}.";
        }
    }

    private static IEnumerable<string> AllLimitsDetails(
        Network network,
        ExpansionOptions options,
        ExpansionResult result
    )
    {
        if (result.Limits.Length <= 1 || !options.MayAddLanes())
            yield break;
        string greedy = options.ComparesWithGreedy()
            ? $", and with the greedy plans {AboveOrBelow(result.MeanGreedyImprovement())}"
            : "";
        yield return $"Over the {result.Limits.Length} limits, the worst case found is on average "
            + $"{AboveOrBelow(result.MeanImprovement())} the unexpanded one{greedy}.";
        if (options.ComparesWithGreedy() && network.Info.Notice == IowaStandIn.Notice)
        {
            yield return "On their own network, with a budget of 400 and limits of 5 to 60, "
                + "Rahdar et al. report 41% and 21%.";
        }
    }

    private static IEnumerable<string> ScenarioDetails(ExpansionOptions options, ExpansionResult result)
    {
        string Effect(TrafficState traffic, TrafficState undamaged)
        {
            if (options.LossOf(traffic, undamaged) is not { } loss)
            {
                return $"cuts {Count(traffic.UnservedDemand - undamaged.UnservedDemand, "trip")} off, which "
                    + $"have no price";
            }

            string measure = Measure(pricesTrips: options.UnservedCost is not null && traffic.UnservedDemand > 0);
            double value = traffic.TotalTravelTime + (options.UnservedCost ?? 0) * traffic.UnservedDemand;
            string changes = loss < 0 ? "lowers" : "raises";
            return $"{changes} {measure} by {Figure(Math.Abs(loss))} to "
                + $"{Figure(value)}{WithUnserved(traffic.UnservedDemand)}";
        }

        foreach (PlanComparison scenario in result.Scenarios.Take(MostNamed))
        {
            yield return $"Without the plan, scenario {scenario.Name} "
                + $"{Effect(scenario.Unexpanded, result.Undamaged.Unexpanded)}; "
                + $"with the plan it {Effect(scenario.Expanded, result.Undamaged.Expanded)}.";
        }

        if (result.Scenarios.Length > MostNamed)
            yield return $"All {result.Scenarios.Length} scenarios are in scenarios.csv.";
    }

    private static NetworkMap Map(Network network, ExpansionOptions options, ExpansionResult result)
    {
        LimitOutcome last = result.Limits[^1];
        List<MapState> states =
        [
            State("Undamaged", result.Undamaged.Unexpanded),
            WorstState("no expansion", last.Unexpanded),
        ];
        if (options.ComparesWithGreedy())
            states.Add(WorstState("greedy plan", last.Greedy));
        if (options.MayAddLanes())
            states.Add(WorstState(options.PlanName().ToLowerInvariant(), last.Plan));
        return new NetworkMap(network, states);
    }

    private static MapState State(string name, TrafficState traffic, params IEnumerable<LinkMark> marks) =>
        new(name, traffic.Flows, traffic.Capacities) { TravelTimes = traffic.TravelTimes, Marks = [.. marks] };

    private static MapState WorstState(string planName, PlanOutcome plan)
    {
        LinkMark Widened(int link) => new(link, MarkKind.Widened, $"{Count(plan.Added[link], "lane")} added");
        LinkMark Disrupted(int link) => new(link, MarkKind.Damaged, $"{Count(plan.Lost[link], "lane")} lost");
        LinkMark[] marks = [.. plan.WidenedLinks().Select(Widened), .. plan.DisruptedLinks().Select(Disrupted)];
        return State($"Worst case, {planName}", plan.Traffic, marks);
    }
}
