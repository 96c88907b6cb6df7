using System.Diagnostics;
using Xunit;

namespace NetResilience.Testing;

/// <summary>
/// Runs GDAL, h5py and openpyxl, which make and read files independently of us. A test skips without them.
/// </summary>
public static class OtherTools
{
    // Debian's Python packages belong to the system's interpreter, which need not be the first on the path.
    private const string Interpreter = "/usr/bin/python3";

    private static readonly Lazy<bool> AreInstalled = new(() =>
        File.Exists(Interpreter) && Run(".", "import h5py, openpyxl, osgeo.gdal").ExitCode == 0
    );

    /// <summary>Returns what the script prints. It starts with GDAL, h5py, numpy and openpyxl imported.</summary>
    public static string Python(TempFolder folder, string script)
    {
        Skip.IfNot(AreInstalled.Value, "Needs python3-gdal, python3-h5py and python3-openpyxl.");
        const string Imports = "import h5py, numpy, openpyxl\nfrom osgeo import gdal, ogr, osr\ngdal.UseExceptions()\n";
        (int exitCode, string output, string errors) = Run(folder.Root, Imports + script);
        Assert.True(exitCode == 0, errors);
        return output.Trim();
    }

    private static (int ExitCode, string Output, string Errors) Run(string folder, string script)
    {
        var start = new ProcessStartInfo(Interpreter, ["-c", script])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, errors.Result);
    }
}
