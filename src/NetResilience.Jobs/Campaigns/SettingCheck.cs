using NetResilience.Analyses;
using NetResilience.Formats.PublicData;
using NetResilience.Formats.Text;
using NetResilience.Jobs.Fields;
using NetResilience.Networks;

namespace NetResilience.Jobs.Campaigns;

/// <summary>Finds what is wrong with one value of a campaign file. Files are looked for, but not read.</summary>
/// <param name="directory">The campaign file's folder.</param>
internal sealed class SettingCheck(string directory)
{
    private readonly Dictionary<string, FieldText?> _networkFaults = [];

    /// <summary>Null if a network has that name.</summary>
    public FieldText? NetworkFault(string name)
    {
        if (!_networkFaults.ContainsKey(name))
            _networkFaults[name] = FindNetworkFault(name);
        return _networkFaults[name];
    }

    /// <summary>Null if the field can have that value.</summary>
    public FieldText? ValueFault(JobField field, Setting setting)
    {
        if (setting.IsOff)
            return null;
        bool isFlag = field.Kind == FieldKind.Flag;
        if (setting.Text is not { } text)
            return isFlag ? null : FieldText.Plain($"{setting.Key} needs a value, not true");
        if (isFlag)
            return FieldText.Plain($"{setting.Key} must be true or false, without quotes");
        if (field.Kind == FieldKind.File)
            return FileFault(setting.Key, text);

        try
        {
            field.Read(setting.Value);
            return null;
        }
        catch (InputException fault)
        {
            return (FieldText)$"{fault.Text}{Advice(field, text)}";
        }
    }

    private static string? Advice(JobField field, string text)
    {
        if (field.Choices.Count > 0)
        {
            IEnumerable<string> unknown = text.Split(',', StringSplitOptions.TrimEntries).Except(field.Choices);
            return unknown.Select(item => Spelling.Suggestion(item, field.Choices)).FirstOrDefault();
        }

        if (field.HasParts && !text.Contains(','))
        {
            return $"; a list makes a job of each value, so write one value of several parts as "
                + $"{field.Name} = [[a, b]]";
        }

        return null;
    }

    private FieldText? FileFault(string key, string path)
    {
        if (Exists(path))
            return null;
        string? advice = Spelling.Suggestion(path, Beside(path));
        return FieldText.Plain($"{key}: there is no file '{path}', seen from the campaign's folder{advice}");
    }

    private FieldText? FindNetworkFault(string name)
    {
        try
        {
            if (Exists(name) || DataSet.Find(name) is not null || BuiltInNetworks.TakesSeed(name))
                return null;
            if (BuiltInNetworks.Find(name) is not null)
                return null;
        }
        catch (InputException fault)
        {
            return fault.Text;
        }

        IEnumerable<string> builtIn = BuiltInNetworks
            .Names.Split(',', StringSplitOptions.TrimEntries)
            .Select(known => known.Split(' ')[0]);
        string? advice = Spelling.Suggestion(
            name,
            [.. builtIn, .. DataSet.All.Select(set => set.Name), .. Beside(name)]
        );
        return FieldText.Plain(
            $"{Wording.Quote(name)} is no file or folder, seen from the campaign's, "
                + $"and no built-in or public network{advice}"
        );
    }

    private bool Exists(string path) => Path.Exists(Path.Combine(directory, path));

    // The entries of a path's folder, as the file would name them.
    private IEnumerable<string> Beside(string path)
    {
        string folder = Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(path)) ?? "";
        string listed = Path.Combine(directory, folder);
        if (!Directory.Exists(listed))
            return [];
        return Directory
            .EnumerateFileSystemEntries(listed, "*", new EnumerationOptions())
            .Select(entry => Path.Combine(folder, Path.GetFileName(entry)));
    }
}
