using System.CommandLine;
using NetResilience.Cli.Terminal;
using NetResilience.Formats.PublicData;
using NetResilience.Networks;

namespace NetResilience.Cli.Commands;

internal sealed class DataCommand : Command
{
    public DataCommand()
        : base(
            "data",
            "Lists and fetches public TNTP networks. Their names can stand for NET.\nExample: netres data get sioux-falls"
        )
    {
        var list = new Command(
            "list",
            "Lists the networks, and which of them are on this machine.\nExample: netres data list"
        );
        list.SetAction(_ => List());
        var names = new Argument<string[]>("NAME")
        {
            Description = "Names from netres data list.",
            Arity = ArgumentArity.OneOrMore,
        };
        var get = new Command(
            "get",
            "Downloads networks into the cache, checks them, and prints their folders. NETRES_DATA names a local folder to use instead.\nExample: netres data get sioux-falls winnipeg"
        )
        {
            names,
        };
        get.SetAction((parsed, interruption) => GetAsync(parsed.GetRequiredValue(names), interruption));
        Add(list);
        Add(get);
    }

    /// <summary>The set's folder. Its terms are shown on every run that uses it.</summary>
    public static async Task<string> FetchAsync(DataSet set, CancellationToken interruption)
    {
        string folder = await DataStore.FromEnvironment().GetAsync(set, Messages.Note, interruption);
        Messages.NoteOnce($"{set.Name}: {DataSet.Terms}");
        return folder;
    }

    private static void List()
    {
        var store = DataStore.FromEnvironment();
        foreach (DataSet set in DataSet.All)
        {
            Messages.Say(
                FormattableString.Invariant(
                    $"{set.Name, -22} {set.Files.Sum(file => file.Bytes) / 1000.0, 7:#,0} kB  {(store.Has(set) ? store.FolderOf(set) : "not on this machine")}"
                )
            );
        }

        Messages.Say($"From commit {DataSet.Commit[..12]}. {DataSet.Terms}");
    }

    private static async Task GetAsync(string[] names, CancellationToken interruption)
    {
        foreach (
            DataSet set in Array.ConvertAll(names, name =>
                DataSet.Find(name)
                ?? throw new InputException($"no public network is named '{name}'; see netres data list")
            )
        )
        {
            Messages.Say(await FetchAsync(set, interruption));
        }
    }
}
