using NetResilience.Cli.Tests.Clusters;

namespace NetResilience.Cli.Tests;

/// <summary>Runs the program that NetResilience.Example compiles from docs/library.md.</summary>
[Trait("Tier", "Slow")]
public class LibraryExampleTests
{
    private static readonly string Printed = File.ReadAllText(
            Path.Combine(SharedData.RepositoryRoot, "docs", "library.md")
        )
        .Split("```text\n")[2]
        .Split("```")[0];

    [Fact]
    public async Task The_example_prints_what_the_page_says_in_one_process_and_on_its_own_nodes()
    {
        await using var cluster = new TestCluster();
        Assert.Equal(new Outcome(0, Printed, ""), await Example(cluster).EndAsync());

        string head = (await TestCluster.ReadyAsync(Example(cluster, "node", "127.0.0.1:0"))).Address.TrimEnd();
        await TestCluster.ReadyAsync(Example(cluster, "node", "127.0.0.1:0", head));
        Outcome spread = await Example(cluster, head).EndAsync();
        Assert.Equal((0, Printed), (spread.ExitCode, spread.Output));
        Assert.Equal(0, (await cluster.RunAsync("assign", "braess", "--cluster", head)).ExitCode);
    }

    [Fact]
    public async Task A_standard_node_names_the_kind_that_it_does_not_know()
    {
        await using var cluster = new TestCluster();
        TestNode head = await cluster.StartHeadAsync(threads: 1);
        Assert.Contains(
            "does not know the kind of task 'growth/1'",
            (await Example(cluster, head.Address).EndAsync()).Errors
        );
    }

    private static Netres Example(TestCluster cluster, params string[] args) =>
        cluster.Keep(new Netres(cluster.Folder.Root, args, program: Netres.Beside("NetResilience.Example")));
}
