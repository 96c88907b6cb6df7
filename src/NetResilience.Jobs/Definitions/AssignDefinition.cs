using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Sections;

namespace NetResilience.Jobs.Definitions;

internal sealed class AssignDefinition()
    : AnalysisDefinition("assign", "Solves one traffic equilibrium.", "braess --close 4")
{
    private static readonly JobField<Objective?> ObjectiveChoice = Field.Choice(
        "objective",
        "User equilibrium or system optimum. Default: ue.",
        ["ue", "so"],
        [Objective.UserEquilibrium, Objective.SystemOptimum]
    );
    private static readonly JobField<string?> Close = Field.Text("close", "ID,ID", "Links to close.");
    private static readonly JobField<double?> Elasticity = SharedFields.Elasticity(
        "Lets demand fall as trips get slower than in the undamaged network. Default: 0, fixed demand."
    );

    protected override IEnumerable<JobField> OwnFields => [ObjectiveChoice, Close, Elasticity];

    public static async Task<Report> RunAsync(TrafficModel model, AssignOptions options, AnalysisContext context)
    {
        AssignResult result = await AssignAnalysis.RunAsync(model, options, context);

        // The state before the closures is only for the map, so it gets none of a limited time.
        AssignResult? undamaged = null;
        if (options.ClosedLinks.Count > 0 && context.TimeLeft is null)
            undamaged = await AssignAnalysis.RunAsync(model, options with { ClosedLinks = [] }, context);
        return AssignReport.Of(model, options, result, undamaged);
    }

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        TrafficModel model = job.ReadModel();
        var options = new AssignOptions
        {
            Objective = job.Get(ObjectiveChoice) ?? Objective.UserEquilibrium,
            ClosedLinks = ClosedLinks(job, model.Network),
            Elasticity = job.Get(Elasticity) ?? 0,
            Gap = job.Gap,
            UnservedCost = job.UnservedCost,
        };
        return new PreparedAnalysis(context => RunAsync(model, options, context)) { IsSingleTask = true };
    }

    private static List<int> ClosedLinks(JobInputs job, Network network)
    {
        var links = new List<int>();
        foreach (string id in job.Get(Close)?.Split(',', StringSplitOptions.TrimEntries) ?? [])
        {
            int[] named = network.FindLinks(id);
            if (named.Length == 0)
            {
                string source = job.Files is [var file, ..] ? file.Path : "the network";
                throw new InputException($"{new FieldName(Close.Name)}: {source} has no link with id '{id}'");
            }

            if (named.Any(links.Contains))
                throw new InputException($"{new FieldName(Close.Name)}: link {id} is named twice");
            links.AddRange(named);
        }

        return links;
    }
}
