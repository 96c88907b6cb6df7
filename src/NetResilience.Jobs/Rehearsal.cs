using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Work;
using NetResilience.Jobs.Definitions;
using NetResilience.Jobs.Running;
using NetResilience.Networks.Generators;
using NetResilience.Reports;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs;

/// <summary>
/// Solves and reports a toy network on a spare core, and throws that away. Loading this code is most of a small
/// <c>assign</c>'s time, and so it happens while the real input is still being read.
/// </summary>
internal static class Rehearsal
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
            new Thread(Run) { IsBackground = true }.Start();
    }

    private static void Run()
    {
        var context = new AnalysisContext(new ThreadWorkPool(1));
        Task<Report> solving = AssignDefinition.RunAsync(ClassicNetworks.Braess(), new AssignOptions(), context);
        Report report = solving.GetAwaiter().GetResult();
        ResultFiles.Of(report, ResultFiles.ResultJson("assign", report, DescribeRun().ToJson()));
    }

    private static RunDescription DescribeRun() =>
        new()
        {
            Started = "",
            Network = "",
            Options = [],
            TimeLimit = null,
            Inputs = [],
            InputWarnings = [],
            Dialect = null,
            Assumptions = [],
            SolveSeconds = 0,
            Cluster = null,
            Tasks = 0,
            TasksFromJournal = 0,
            Nodes = [],
        };
}
