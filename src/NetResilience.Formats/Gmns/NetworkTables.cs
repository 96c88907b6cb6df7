using NetResilience.Formats.Sources;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>The tables of one network: the files of a GMNS folder, or the layers or sheets of one file.</summary>
internal sealed class NetworkTables
{
    private static readonly FieldName LayerOption = new("layer");

    private readonly TableFile _file;

    /// <param name="folder">Null for a file that stands alone.</param>
    /// <param name="layer">The user's choice among the file's tables.</param>
    public NetworkTables(TableFile file, string? folder, string? layer, InputLog log)
    {
        _file = file;
        Folder = folder;
        bool hasNamedTables = file.Text is null && file.Sources.Any(source => source.Name is not null);
        if (layer is not null && !hasNamedTables)
            ReadingOptions.WarnOfIdle(LayerOption.Name, "the file has no layers or sheets", file.Path, log);
        Links = hasNamedTables ? LinksIn(file, layer) : file;
        if (hasNamedTables && file.Sources.Count > 1 && Links.Sources is [RowSource only])
            log.Assume($"The links are those of the table {Wording.Quote(only.Name)}; {LayerOption} chooses another.");
    }

    public string? Folder { get; }

    public TableFile Links { get; }

    /// <summary>True if the tables are laid out as a GMNS data set.</summary>
    public bool IsGmns => Folder is not null || (_file.Named("link") is not null && _file.Named("config") is not null);

    /// <summary>
    /// A file's table of nodes; null unless one has such a name, or is its one layer of points with node ids.
    /// </summary>
    public static TableFile? NodesIn(TableFile file)
    {
        if (file.Text is not null)
            return null;
        bool HoldsNodes(RowSource source) =>
            source is Layer { Name: { } name } layer
            && (
                name.Contains("node", StringComparison.OrdinalIgnoreCase)
                || layer.Columns.Any(column => ColumnNames.Simplify(column) == "nodeid")
            )
            && layer.Kind == GeometryKind.Point;
        return file.Named("node") ?? file.Named("nodes") ?? file.Only(HoldsNodes);
    }

    /// <summary>Opens the table of this GMNS name or its plural; null if there is none.</summary>
    public TableFile? Open(string name, InputLog log)
    {
        if (GmnsFiles.Find(Folder, name) is { } path)
            return TableFile.Open(path, log);
        return name == "node" ? NodesIn(_file) : _file.Named(name) ?? _file.Named(name + "s");
    }

    /// <summary>As <see cref="Open"/>, but only whether it is there.</summary>
    public bool Has(string name) =>
        GmnsFiles.Find(Folder, name) is not null || (_file.Named(name) ?? _file.Named(name + "s")) is not null;

    private static TableFile LinksIn(TableFile file, string? layer)
    {
        string[] names = [.. file.Sources.Select(source => source.Name!)];
        if (layer is not null)
        {
            return file.Named(layer)
                ?? throw new InputException(
                    file.Path,
                    null,
                    $"{LayerOption}: the file has no table {Wording.Quote(layer)}, only {Wording.Some(names)}"
                );
        }

        if ((file.Named("link") ?? file.Named("links")) is { } named)
            return named;
        TableFile? lines = file.Only(source => source is Layer { Kind: GeometryKind.Line });
        if (lines?.Sources.Count > 1)
            throw file.SeveralFit(lines.Sources.Select(source => source.Name!), LayerOption);
        return lines ?? file;
    }
}
