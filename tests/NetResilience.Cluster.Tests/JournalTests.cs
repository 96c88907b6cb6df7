using Microsoft.Data.Sqlite;
using NetResilience.Analyses.Work;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Cluster.Tests;

public sealed class JournalTests : IDisposable
{
    private static readonly TrafficModel Model = ClassicNetworks.Braess();

    private readonly TempFolder _folder = new();
    private readonly TaskKind<int, int> _negate;
    private int _runs;

    public JournalTests() => _negate = new("negate/1", (number, _) =>
        {
            Interlocked.Increment(ref _runs);
            return -number;
        });

    private string Path => _folder["journal.db"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Only_tasks_that_are_new_for_their_model_are_run()
    {
        await RunAsync(Model, 0, 1, 2);
        Assert.Equal([-1, -2, -3], await RunAsync(Model, 1, 2, 3));
        Assert.Equal(4, _runs);
        await RunAsync(Model.With(Model.Demand.Scale(2)), 1);
        Assert.Equal(5, _runs);
    }

    [Fact]
    public async Task A_journal_of_format_1_opens_whole()
    {
        // Written out in full, so that a change to the tables, the key or the model's hash fails here.
        Execute(
            """
            PRAGMA application_id = 1314022771; PRAGMA user_version = 1;
            CREATE TABLE about (name TEXT PRIMARY KEY, value TEXT NOT NULL);
            CREATE TABLE results (key BLOB NOT NULL UNIQUE, result BLOB NOT NULL);
            INSERT INTO about VALUES ('build', '0.0.1');
            INSERT INTO results VALUES (x'a64b600be4ad9c29c2d349eb184cb872', x'2A000000');
            """
        );
        Assert.Equal([42], await RunAsync(Model, 5));
        await using var journal = new JournalingWorkPool(Path, new ThreadWorkPool(1));
        Assert.True(journal.IsFromAnotherBuild);
    }

    [Fact]
    public async Task A_later_format_a_foreign_database_and_rubbish_are_refused_and_left_alone()
    {
        await RunAsync(Model, 1);
        Execute("PRAGMA user_version = 2");
        await AssertRefusedAsync("format version 2 is from a later release");
        File.Delete(Path);
        Execute("CREATE TABLE mine (x)");
        await AssertRefusedAsync("not a NetResilience journal");
        File.WriteAllText(Path, new string('x', 5000));
        await AssertRefusedAsync("the journal cannot be used");
    }

    private async Task AssertRefusedAsync(string cause)
    {
        byte[] before = File.ReadAllBytes(Path);
        Assert.Contains(cause, (await Assert.ThrowsAsync<InputException>(() => RunAsync(Model, 1))).Message);
        Assert.Equal(before, File.ReadAllBytes(Path));
    }

    private void Execute(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={Path};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
    }

    private async Task<List<int>> RunAsync(TrafficModel model, params int[] numbers)
    {
        await using var journal = new JournalingWorkPool(Path, new ThreadWorkPool(2, new TaskCatalog([_negate])));
        return await new AnalysisContext(journal).MapAsync(_negate, model, numbers).ToListAsync();
    }
}
