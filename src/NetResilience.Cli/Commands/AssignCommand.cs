using System.CommandLine;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Cli.Jobs;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetResilience.Reports;
using NetResilience.Reports.Output;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class AssignCommand : AnalysisCommand
{
    private readonly Option<Objective?> _objective = OptionOf.Choice(
        "--objective",
        "User equilibrium or system optimum. Default: ue.",
        ("ue", Objective.UserEquilibrium),
        ("so", Objective.SystemOptimum)
    );
    private readonly Option<string?> _close = new("--close") { Description = "Links to close.", HelpName = "ID,ID" };
    private readonly Option<double?> _elasticity = OptionOf.Elasticity(
        "Lets demand fall as trips get slower than in the undamaged network. Default: 0, fixed demand."
    );

    public AssignCommand()
        : base("assign", "Solves one traffic equilibrium.", "braess --close 4") =>
        Declare(_objective, _close, _elasticity);

    /// <summary>
    /// Solves and reports a toy network on a spare core, and throws that away. Loading this code is most
    /// of a small job's time, and so it happens while the real input is still being read.
    /// </summary>
    public static void Rehearse()
    {
        static void Run() =>
            ResultFiles.Of(
                RunAsync(ClassicNetworks.Braess(), new AssignOptions(), new AnalysisContext(new ThreadWorkPool(1)))
                    .GetAwaiter()
                    .GetResult(),
                resultJson: "{}"
            );
        if (Environment.ProcessorCount > 1)
            new Thread(Run) { IsBackground = true }.Start();
    }

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        var options = new AssignOptions
        {
            Objective = parsed.GetValue(_objective) ?? Objective.UserEquilibrium,
            ClosedLinks = parsed.GetValue(_close) is { } ids ? ClosedLinks(ids, inputs) : [],
            Elasticity = parsed.GetValue(_elasticity) ?? 0,
            Gap = inputs.Gap,
            UnservedCost = inputs.UnservedCost,
            TimeLimit = inputs.TimeLimit,
        };
        return new PreparedAnalysis(context => RunAsync(inputs.Model, options, context)) { IsSingleTask = true };
    }

    // The state before the closures is only for the map, so it gets none of a limited time.
    private static async Task<Report> RunAsync(TrafficModel model, AssignOptions options, AnalysisContext context)
    {
        AssignResult result = await AssignAnalysis.RunAsync(model, options, context);
        AssignResult? undamaged =
            options.ClosedLinks.Count > 0 && options.TimeLimit is null
                ? await AssignAnalysis.RunAsync(model, options with { ClosedLinks = [] }, context)
                : null;
        return AssignReport.Of(model, options, result, undamaged);
    }

    private static List<int> ClosedLinks(string ids, JobInputs inputs)
    {
        var links = new List<int>();
        foreach (string id in ids.Split(',', StringSplitOptions.TrimEntries))
        {
            int[] named = inputs.Model.Network.FindLinks(id);
            if (named.Length == 0)
            {
                throw new InputException(
                    $"--close: {(inputs.Log.Files is [var file, ..] ? file.Path : "the network")} has no link with id '{id}'"
                );
            }

            links.AddRange(
                named.Any(links.Contains) ? throw new InputException($"--close: link {id} is named twice") : named
            );
        }

        return links;
    }
}
