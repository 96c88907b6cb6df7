using NetResilience.Formats.Gmns;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Storage;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats;

/// <summary>One reading of <see cref="NetworkFiles"/>: finds the format, and then the network's trips.</summary>
internal sealed class NetworkReader(NetworkFiles files, InputLog log)
{
    private const string ProjectDemand = "demand.omx";

    private readonly ColumnChoices _columns = new(files.Columns ?? new Dictionary<string, string>());

    private string Path => files.Path;

    public (Network, Demand?) Read()
    {
        if (!Directory.Exists(Path))
            return ReadFile(TableFile.Open(Path, log));
        if (GmnsFiles.LinkTableIn(Path) is { } links)
            return ReadTables(TableFile.Open(links, log), folder: Path, project: null);
        using AequilibraEProject? project = TntpFiles.AreIn(Path) ? null : AequilibraEProject.InFolder(Path, log);
        return project is null ? ReadTntp(opened: null) : ReadTables(project.OpenDatabase(), folder: null, project);
    }

    /// <summary>Applies the options to a network that did not come from tables.</summary>
    public (Network, Demand?) Amend(Network network, Demand? demand, string? tripsPath)
    {
        RefuseOptionsOfTables();
        if (files.TimeUnit is { } unit)
            network = WithTimeUnit(network, unit);
        if (files.Nodes is not null)
            network = NodePositions.Read(files.Nodes, network, log, _columns);

        NetworkWithTrips? read = tripsPath is null
            ? null
            : ReadTrips(TableFile.Open(tripsPath, log), network, tables: null);
        if (read is null)
            RefuseOptionsOfTrips(hasTripEnds: false);
        _columns.RefuseUnfound(Path);
        network = read?.Network ?? network;
        demand = read?.Demand ?? demand;
        if (files.ThroughZones is { } choice)
            network = new ThroughTraffic(network, demand, read?.IsNamedZone ?? [], Path, log).Apply(choice);
        return (network, demand);
    }

    private (Network, Demand?) ReadFile(TableFile file)
    {
        if (TntpLines.IsTntp(file))
            return ReadTntp(file.Text);
        if (file.Format == FileFormat.Hdf5)
        {
            throw new InputException(
                Path,
                null,
                $"this is a matrix, where a network is needed; give it as {new FieldName("trips")}"
            );
        }

        using AequilibraEProject? project = AequilibraEProject.InArchive(file, log);
        string? folder = GmnsFiles.IsNamed(Path, "link") ? Folders.Of(Path) : null;
        return ReadTables(project?.OpenDatabase() ?? file, folder, project);
    }

    private (Network, Demand?) ReadTntp(TextFile? opened)
    {
        // A path that is never opened stands in for the trips, so that several files of them are no fault.
        var tntp = TntpFiles.Locate(Path, files.SkipsOwnTrips ? files.Trips ?? "" : files.Trips, files.Nodes);
        log.Dialect = "TNTP";
        Network network = TntpNetworkReader.Read(opened ?? new TextFile(tntp.NetworkPath, log), files.NeedsTolls, log);
        if (files.Nodes is null && tntp.NodesPath is not null)
            network = NodePositions.Read(tntp.NodesPath, network, log, _columns);
        if (files.TimeUnit is null)
            log.Assume($"Times stay in the file's own unit; {new FieldName("time-unit")} names it.");
        return Amend(network, demand: null, files.SkipsOwnTrips ? files.Trips : tntp.TripsPath);
    }

    /// <param name="folder">Null unless the table is that of a GMNS folder.</param>
    private (Network, Demand?) ReadTables(TableFile file, string? folder, AequilibraEProject? project)
    {
        var tables = new NetworkTables(file, folder, files.Layer, log);
        var options = new ReadingOptions(_columns)
        {
            Length = files.LengthUnit,
            Speed = files.SpeedUnit,
            Time = files.TimeUnit,
            Capacity = files.CapacityBasis,
            NeedsTolls = files.NeedsTolls,
            NeedsLengths = files.NeedsLengths,
        };
        TableNetwork read = new TableNetworkReader(tables, files.Nodes, options, log).Read(
            (nodes, crs) => NodePositions.Read(files.Nodes!, nodes, log, _columns, crs)
        );
        CompanionTables.WarnOfTurns(tables, log);
        NetworkWithTrips? trips = ReadDemand(read, tables, project);
        _columns.RefuseUnfound(Path);

        Network network = trips?.Network ?? read.Network;
        var through = new ThroughTraffic(
            network,
            trips?.Demand,
            trips?.IsNamedZone ?? [],
            read.NodeFile?.Path ?? Path,
            log
        );
        double? firstThroughNode = read.Dialect == Dialect.GmnsPlus ? CompanionTables.ReadSettings(tables, log) : null;
        if (files.ThroughZones is { } choice)
            network = through.Apply(choice);
        else
            network = read.Dialect == Dialect.GmnsPlus ? through.ApplyGmnsPlus(firstThroughNode) : through.Keep();
        if (trips is not null)
            OverloadCheck.Warn(network, trips.Demand, tables.Links.Path, log);
        return (network, trips?.Demand);
    }

    // From a file of trips, or else from the nodes' productions and attractions.
    private NetworkWithTrips? ReadDemand(TableNetwork read, NetworkTables tables, AequilibraEProject? project)
    {
        if (files is { SkipsOwnTrips: true, Trips: null })
            return null;
        CompanionTables.WarnOfClasses(tables, log);
        if (OpenTrips(tables, project) is { } file)
            return ReadTrips(file, read.Network, tables);

        TripEnds[] zones = [.. read.NodeFile?.TripEnds(read.Network) ?? []];
        RefuseOptionsOfTrips(hasTripEnds: zones.Length > 0);
        if (zones.Length == 0)
            return null;
        return new NetworkWithTrips(
            read.Network,
            GravityTrips.Distribute(read.NodeFile!.Path, read.Network, zones, files.Gravity, log),
            []
        );
    }

    private TableFile? OpenTrips(NetworkTables tables, AequilibraEProject? project)
    {
        string[] matrices = project?.Matrices ?? [];
        if (files.Trips is { } path)
        {
            string name = System.IO.Path.GetFileName(path);
            if (File.Exists(path) || !matrices.Contains(name))
                return TableFile.Open(path, log);
            log.Assume($"The trips are the project's {name}.");
            return project!.OpenMatrix(name);
        }

        if (matrices.Contains(ProjectDemand))
        {
            log.Assume(
                $"The trips are the project's {ProjectDemand}; {new FieldName("trips")} names another of "
                    + $"{Wording.Some(matrices)}."
            );
            return project!.OpenMatrix(ProjectDemand);
        }

        if (matrices.Length > 0)
        {
            log.Warn(
                Path,
                null,
                $"the project does not say which matrix holds its trips; {new FieldName("trips")} names one "
                    + $"of {Wording.Some(matrices)}"
            );
        }

        return tables.Open("demand", log);
    }

    private NetworkWithTrips ReadTrips(TableFile file, Network network, NetworkTables? tables)
    {
        var reader = new TripFile(network, log)
        {
            Gravity = files.Gravity,
            Matrix = files.Matrix,
            Columns = _columns,
            OpenZoneTable = trial => tables?.Open("zone", trial),
        };
        return reader.Read(file);
    }

    private Network WithTimeUnit(Network network, TimeUnit unit)
    {
        if (network.Info.MetresPerLength is not null && unit != TimeUnit.Minute)
            throw new InputException($"{new FieldName("time-unit")} cannot apply to {Path}: its times are in minutes");
        return network.With(network.Info with { TimeUnit = unit });
    }

    private void RefuseOptionsOfTables()
    {
        if (files.LengthUnit is not null || files.SpeedUnit is not null)
        {
            var unit = new FieldName(files.LengthUnit is null ? "speed-unit" : "length-unit");
            throw new InputException(
                $"{unit} cannot apply to {Path}: only GMNS and link tables work times out from lengths"
            );
        }

        if (files.CapacityBasis is not null)
            ReadingOptions.WarnOfIdle("capacity-is", "only a table of links gives capacities beside lanes", Path, log);
        if (files.Layer is not null)
            ReadingOptions.WarnOfIdle("layer", "the network has no layers or sheets", Path, log);
    }

    // For a network without a file of trips.
    private void RefuseOptionsOfTrips(bool hasTripEnds)
    {
        if (files.Gravity is not null && !hasTripEnds)
        {
            throw new InputException(
                $"{new FieldName("friction")} cannot apply: no file gives productions and attractions"
            );
        }

        if (files.Matrix is not null)
            ReadingOptions.WarnOfIdle("matrix", "no file of trips is read", Path, log);
    }
}
