using NetResilience.Analyses;
using NetResilience.Assignment;
using NetResilience.Formats;
using NetResilience.Formats.Gmns;
using NetResilience.Jobs.Fields;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Jobs.Inputs;

/// <summary>What an analysis reads its job from: the fields' values, the model, and a log for other files.</summary>
public sealed class JobInputs : FieldValues
{
    private readonly NetworkSource _source;
    private readonly CancellationToken _cancellation;
    private LoadedNetwork? _loaded;

    internal JobInputs(FieldValues values, NetworkSource source, CancellationToken cancellation)
        : base(values.Given, values.Directory)
    {
        _source = source;
        _cancellation = cancellation;
    }

    /// <summary>Every further file must be read through this, so that the job is known by its content.</summary>
    public InputLog Log { get; } = new();

    public long Seed => Get(CommonFields.Seed) ?? 1;

    public double Gap => Get(CommonFields.Gap) ?? StoppingRule.DefaultGap;

    public double? UnservedCost => Get(CommonFields.UnservedCost);

    /// <summary>True if the network that was read is drawn from the seed.</summary>
    internal bool NetworkUsesSeed { get; private set; }

    internal bool HasReadNetwork => _loaded is not null;

    /// <summary>What must be said of the network that was read, wherever its figures are shown.</summary>
    internal string? Notice => _loaded?.Network.Info.Notice;

    /// <summary>Null if no network was read, or it does not say.</summary>
    internal TimeUnit? TimeUnit =>
        _loaded?.Network.Info is { TimeUnit: null, MetresPerLength: not null }
            ? Networks.TimeUnit.Minute
            : _loaded?.Network.Info.TimeUnit;

    /// <summary>Null unless the network was read from files.</summary>
    internal string? Dialect => _loaded?.Log.Dialect;

    internal IReadOnlyList<FieldText> Assumptions => [.. _loaded?.Log.Assumptions ?? [], .. Log.Assumptions];

    /// <summary>All that was read: the network's files, and then the others.</summary>
    internal IReadOnlyList<InputFile> Files => [.. (_loaded?.Log.Files ?? []).Union(Log.Files)];

    internal IReadOnlyList<FieldText> Warnings
    {
        get
        {
            var warnings = new List<FieldText>();
            InputLog[] logs = _loaded is null ? [Log] : [_loaded.Log, Log];
            foreach (InputLog log in logs)
            {
                for (int index = 0; index < log.WarningTexts.Count; index++)
                    warnings.Add(WithUsersPath(log.WarningTexts[index]));
            }

            return warnings;
        }
    }

    /// <summary>Reads the job's network and its trips. A job reads one network, before its other files.</summary>
    /// <param name="usualNetwork">For an analysis whose network may be left out.</param>
    /// <exception cref="InputException">A file is missing or faulty, or there are no trips.</exception>
    public TrafficModel ReadModel(string? usualNetwork = null)
    {
        string name = Get(CommonFields.Network) ?? usualNetwork!;
        (Network network, Demand? demand) = Read(name, readsTrips: true);
        if (demand is null)
        {
            const string Cause =
                "no trips file (such as NAME_trips.tntp or demand.csv) lies beside it; name one with `trips`";
            FieldText cause = FieldText.Marked(Cause);

            // The network's own files may say which trips there are.
            foreach (FieldText advice in Warnings.Where(warning => warning.Fields.Contains(CommonFields.Trips.Name)))
                cause = $"{cause} ({advice})";
            throw new InputException(name, null, cause) { Field = CommonFields.Network.Name };
        }

        return ModelOf(network, demand);
    }

    /// <summary>True if the network is given, and is a file or a folder rather than a name.</summary>
    internal bool NetworkIsOnDisk() => Get(CommonFields.Network) is { } name && NetworkFiles.Exists(PathOf(name));

    /// <summary>For an analysis that can do without the network's demand, which is then empty.</summary>
    /// <param name="readsTrips">False if the analysis has a use of its own for the field <c>trips</c>.</param>
    internal TrafficModel ReadModelWithAnyTrips(bool readsTrips)
    {
        Refuse(CommonFields.DemandScale, "here: the network's own trips play no part");
        (Network network, Demand? demand) = Read(Get(CommonFields.Network)!, readsTrips);
        return ModelOf(network, demand ?? new Demand([]));
    }

    /// <summary>The demand is null if the network comes without one.</summary>
    internal (Network Network, Demand? Demand) ReadNetwork() => Read(Get(CommonFields.Network)!, readsTrips: true);

    /// <summary>For a command that has no use for trips, so that a fault in them does not stop it.</summary>
    internal Network ReadNetworkAlone() =>
        Read(Get(CommonFields.Network)!, readsTrips: false, skipsOwnTrips: true).Item1;

    internal void RefuseIdleSeed()
    {
        if (!NetworkUsesSeed)
            Refuse(CommonFields.Seed, "here: nothing in this run is random");
    }

    private TrafficModel ModelOf(Network network, Demand demand)
    {
        WarnOfIdleWeight(CommonFields.TollWeight, network, link => link.Toll, "no link has a toll");
        WarnOfIdleWeight(CommonFields.DistanceWeight, network, link => link.Length, "no link has a length");
        return new(network, demand, Get(CommonFields.TollWeight) ?? 0, Get(CommonFields.DistanceWeight) ?? 0);
    }

    private void WarnOfIdleWeight(JobField<double?> weight, Network network, Func<Link, double> weighed, string reason)
    {
        if (Get(weight) > 0 && network.Links.All(link => weighed(link) == 0))
            ReadingOptions.WarnOfIdle(weight.Name, reason, Get(CommonFields.Network) ?? "the network", Log);
    }

    private (Network, Demand?) Read(string name, bool readsTrips, bool skipsOwnTrips = false)
    {
        var files = new NetworkFiles(PathOf(name))
        {
            Trips = readsTrips ? Get(CommonFields.Trips) : null,
            Nodes = Get(CommonFields.Nodes),
            LengthUnit = Get(CommonFields.Lengths),
            SpeedUnit = Get(CommonFields.Speeds),
            TimeUnit = Get(CommonFields.Times),
            CapacityBasis = Get(CommonFields.CapacityIs),
            ThroughZones = Get(CommonFields.Through),
            Columns = Get(CommonFields.Columns),
            Layer = Get(CommonFields.Layer),
            Matrix = Get(CommonFields.Matrix),
            NeedsTolls = Get(CommonFields.TollWeight) > 0,
            NeedsLengths = Get(CommonFields.DistanceWeight) > 0,
            SkipsOwnTrips = skipsOwnTrips,
            Gravity = Get(CommonFields.Friction) is [double b, double c] ? new GravityModel(b, c) : null,
        };
        bool isOnDisk = NetworkFiles.Exists(files.Path);
        NetworkUsesSeed = !isOnDisk && BuiltInNetworks.TakesSeed(name);
        _loaded = _source.Load(
            new NetworkRequest(files, isOnDisk ? null : name, NetworkUsesSeed ? Seed : 0),
            _cancellation
        );

        if (_loaded.Demand is null)
            Refuse(CommonFields.DemandScale, "without trips; name them with `trips`");
        Demand? demand = Get(CommonFields.DemandScale) is { } factor ? _loaded.Demand?.Scale(factor) : _loaded.Demand;
        return (_loaded.Network, demand);
    }
}
