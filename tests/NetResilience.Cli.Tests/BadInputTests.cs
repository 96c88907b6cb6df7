namespace NetResilience.Cli.Tests;

public sealed class BadInputTests : IDisposable
{
    private const string Net =
        "<NUMBER OF NODES> 2\n<END OF METADATA>\n1 2 10 1 1 0.15 4 0 0 1 ;\n2 1 10 1 1 0.15 4 0 0 1 ;\n";

    private readonly TempFolder _folder = new();

    public BadInputTests()
    {
        _folder.Write("a_net.tntp", Net);
        _folder.Write("a_trips.tntp", "<END OF METADATA>\nOrigin 1\n2 : 5;\n");
        _folder.Write("negative.tntp", Net.Replace("2 1 10", "2 1 -10"));
        _folder.Write("candidates.csv", "link_id\n1\n77\n");
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("assign nowhere", "nowhere: no such file")]
    [InlineData("assign a_net.tntp --trips gone.tntp", "gone.tntp: no such file")]
    [InlineData("assign a_trips.tntp --trips a_net.tntp", "a_trips.tntp, line 2: this is a trips file")]
    [InlineData("assign negative.tntp --trips a_trips.tntp", "negative.tntp, line 4: capacity -10 is negative")]
    [InlineData("assign a_net.tntp --close 1,77", "a_net.tntp has no link with id '77'")]
    [InlineData(
        "interdict a_net.tntp --candidates candidates.csv",
        "candidates.csv, line 3: the network has no link with id '77'"
    )]
    [InlineData("assign braess --gap 0", "--gap must be above 0")]
    [InlineData("assign braess --elasticity 1", "--elasticity must be")]
    [InlineData("assign braess --closures 2", "does not take '--closures'")]
    [InlineData("assign braess --seed 2", "--seed cannot apply")]
    [InlineData("interdict braess --method enumerate --starts 2", "--starts cannot apply")]
    [InlineData("interdict braess --method best", "--method must be one of grasp")]
    [InlineData("assign grid-1", "2 to 30 nodes a side")]
    [Trait("Tier", "Slow")]
    public async Task Is_refused_with_one_message_and_leaves_no_folder(string commandLine, string message)
    {
        (await Netres.RunAsync(_folder, commandLine.Split(' '))).AssertRefused(2, message);
        Assert.Empty(Directory.GetDirectories(_folder.Root));
    }
}
