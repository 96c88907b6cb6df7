using System.CommandLine;
using NetResilience.Cli.Output;
using NetResilience.Formats.PublicData;
using NetResilience.Jobs;
using NetResilience.Networks;

namespace NetResilience.Cli.Commands;

internal sealed class DataCommand : Command
{
    private readonly JobRunner _runner;
    private readonly Terminal _terminal;

    public DataCommand(JobRunner runner, Terminal terminal)
        : base(
            "data",
            "Lists and fetches public TNTP networks. Their names can stand for NET.\n"
                + "Example: netres data get sioux-falls"
        )
    {
        _runner = runner;
        _terminal = terminal;

        var list = new Command(
            "list",
            "Lists the networks, and which of them are on this machine.\nExample: netres data list"
        );
        list.SetAction(_ => List());
        Add(list);

        var names = new Argument<string[]>("NAME")
        {
            Description = "Names from netres data list.",
            Arity = ArgumentArity.OneOrMore,
        };
        var get = new Command(
            "get",
            "Downloads networks into the cache, checks them, and prints their folders. "
                + "NETRES_DATA names a local folder to use instead.\nExample: netres data get sioux-falls winnipeg"
        );
        get.Add(names);
        get.SetAction((parsed, interruption) => GetAsync(parsed.GetRequiredValue(names), interruption));
        Add(get);
    }

    private static DataSet Find(string name) =>
        DataSet.Find(name) ?? throw new InputException($"no public network is named '{name}'; see netres data list");

    private void List()
    {
        var store = DataStore.FromEnvironment();
        foreach (DataSet set in DataSet.All)
        {
            double kilobytes = set.Files.Sum(file => file.Bytes) / 1000.0;
            string place = store.Has(set) ? store.FolderOf(set) : "not on this machine";
            _terminal.Say(FormattableString.Invariant($"{set.Name, -22} {kilobytes, 7:#,0} kB  {place}"));
        }

        _terminal.Say($"From commit {DataSet.Commit[..12]}. {DataSet.Terms}");
    }

    private async Task GetAsync(string[] names, CancellationToken interruption)
    {
        // Every name is checked before the first download.
        DataSet[] sets = Array.ConvertAll(names, Find);
        foreach (DataSet set in sets)
        {
            string folder = await _runner.Networks.FetchAsync(set, interruption);
            _terminal.Say(folder);
        }
    }
}
