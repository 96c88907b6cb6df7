using System.CommandLine;
using NetResilience.Benchmarks;

var benchmarks = new RootCommand("Measures NetResilience. Run it with -c Release on an idle machine.")
{
    new StartupBenchmark(),
    new ReleaseBenchmark(),
    new RegionBenchmark(),
    new InputBenchmark(),
    new FormatBenchmark(),
    new KernelBenchmark(),
    new ClosureBenchmark(),
    new LargeBenchmark(),
    new InterdictionBenchmark(),
    new ProtectionBenchmark(),
    new ExpansionBenchmark(),
    new RestorationBenchmark(),
    new RepairBenchmark(),
    new TimeLimitBenchmark(),
    new ScalingBenchmark(),
    new CoordinatorBenchmark(),
};
return await benchmarks.Parse(args).InvokeAsync();
