using NetResilience.Analyses;
using NetResilience.Formats;
using NetResilience.Formats.PublicData;
using NetResilience.Formats.Storage;
using NetResilience.Networks;

namespace NetResilience.Jobs.Inputs;

/// <summary>All that decides which network and demand are read.</summary>
/// <param name="Name">Of a built-in or public network; null if the files are there, since they win over a name.</param>
/// <param name="Seed">Zero unless the network is drawn from it.</param>
internal sealed record NetworkRequest(NetworkFiles Files, string? Name, long Seed);

/// <param name="Log">The files that were read and their warnings. It is shared, so nothing may be added.</param>
internal sealed record LoadedNetwork(Network Network, Demand? Demand, InputLog Log);

/// <summary>Reads, generates or downloads networks, and may keep the latest few. Thread-safe.</summary>
/// <param name="networksKept">Above zero only for a short while, since a kept network misses later edits.</param>
internal sealed class NetworkSource(JobListener listener, int networksKept = 0)
{
    private readonly Lock _lock = new();
    private readonly List<(NetworkRequest Request, Lazy<LoadedNetwork> Network)> _byLastUse = [];
    private HashSet<string> _termsShown = [];

    /// <summary>A source that keeps networks, and does not show again the terms that this one has shown.</summary>
    public NetworkSource Keeping(int networks) => new(listener, networks) { _termsShown = _termsShown };

    /// <exception cref="InputException">There is no such network, or a file is faulty.</exception>
    public LoadedNetwork Load(NetworkRequest request, CancellationToken cancellation) =>
        networksKept == 0 ? Read(request, cancellation) : Find(request, cancellation).Value;

    /// <summary>A public network's folder, downloaded if need be. Its terms are shown once.</summary>
    public async Task<string> FetchAsync(DataSet set, CancellationToken cancellation)
    {
        string folder = await DataStore.FromEnvironment().GetAsync(set, listener.OnNote, cancellation);
        lock (_termsShown)
        {
            if (_termsShown.Add(set.Name))
                listener.OnNote($"{set.Name}: {DataSet.Terms}");
        }

        return folder;
    }

    private Lazy<LoadedNetwork> Find(NetworkRequest request, CancellationToken cancellation)
    {
        lock (_lock)
        {
            int index = _byLastUse.FindIndex(kept => kept.Request == request);
            Lazy<LoadedNetwork> network =
                index >= 0 ? _byLastUse[index].Network : new(() => Read(request, cancellation));
            if (index >= 0 || _byLastUse.Count == networksKept)
                _byLastUse.RemoveAt(Math.Max(index, 0));
            _byLastUse.Add((request, network));
            return network;
        }
    }

    private LoadedNetwork Read(NetworkRequest request, CancellationToken cancellation)
    {
        var log = new InputLog();
        (Network network, Demand? demand) = request.Name is { } name
            ? ReadNamed(request.Files, name, request.Seed, log, cancellation)
            : request.Files.Read(log);
        return new LoadedNetwork(network, demand, log);
    }

    private (Network, Demand?) ReadNamed(
        NetworkFiles files,
        string name,
        long seed,
        InputLog log,
        CancellationToken cancellation
    )
    {
        if (BuiltInNetworks.Find(name, seed) is { } builtIn)
            return (files with { Path = name }).Amend(builtIn.Network, builtIn.Demand, log);
        if (DataSet.Find(name) is { } set)
        {
            // The download must not wait for a caller's synchronization context, which this thread blocks.
            string folder = Task.Run(() => FetchAsync(set, cancellation), cancellation).GetAwaiter().GetResult();
            return (files with { Path = folder }).Read(log);
        }

        string cause = Directory.Exists(files.Path)
            ? FileFormats.AdviceOnFolder(files.Path)
                ?? "the folder has no network file (such as NAME_net.tntp, or link.csv); name a GIS file or "
                    + "a table itself"
            : $"no such file or folder, no built-in network ({BuiltInNetworks.Names}), "
                + "and no name from netres data list";
        throw new InputException(files.Path, null, cause);
    }
}
